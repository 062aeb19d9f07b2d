// The runtime's calls that allocate, free, copy and fill.
#include "../machine/memory.hpp"
#include "device.hpp"

#include <cuda_runtime_api.h>

#include <cstring>
#include <set>

namespace emulator {
namespace {

std::set<Word> reached_allocations;

cudaError_t allocate(void** pointer, Word bytes, bool is_pinned) {
  LockedDevice const device;
  unsigned const gpu = current_gpu();
  *pointer =
      bytes == 0 ? nullptr : pointer_to(is_pinned ? memory().allocate_pinned(bytes) : memory().allocate(bytes, gpu));
  return *pointer != nullptr || bytes == 0 ? cudaSuccess : device->last_error = cudaErrorMemoryAllocation;
}

cudaError_t release(void* pointer) {
  LockedDevice const device;
  device->finish();
  if (pointer != nullptr) memory().free(address_of(pointer));
  return cudaSuccess;
}

bool is_pageable(void const* pointer, Word bytes) {
  return !memory().is_device(address_of(pointer)) && !memory().is_pinned(address_of(pointer), bytes);
}

/// As on a GPU, pageable memory is read at once, and a copy to it blocks.
cudaError_t copy(void* to, void const* from, Word bytes, bool blocks) {
  LockedDevice const device;
  if (bytes == 0) return cudaSuccess;
  if (is_pageable(from, bytes)) {
    device->enqueue([to, staged = std::string(static_cast<char const*>(from), bytes)] {
      staged.copy(memory().reach(to, staged.size()), staged.size());
    });
  } else {
    device->enqueue([=] { std::memmove(memory().reach(to, bytes), memory().reach(from, bytes), bytes); });
  }
  if (blocks || is_pageable(to, bytes)) device->wait();
  return cudaSuccess;
}

char* variable_at(void const* stand_in) {
  LockedDevice const device;
  Symbol const& symbol = device->symbols.at(stand_in);
  return pointer_to(symbol.binary->address_of_variable(symbol.name));
}

} // namespace

void* emulator_reach(void const* address) {
  LockedDevice const device;
  char* const bytes = memory().reach(address, 0);
  if (bytes != address) reached_allocations.insert(memory().start_of_allocation(address_of(address)));
  return bytes;
}

std::uint64_t emulator_reached_allocations() { return reached_allocations.size(); }

} // namespace emulator

using namespace emulator;

extern "C" {

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) { return allocate(pointer, bytes, false); }
cudaError_t cudaMallocHost(void** pointer, std::size_t bytes) { return allocate(pointer, bytes, true); }
cudaError_t cudaHostAlloc(void** pointer, std::size_t bytes, unsigned) { return cudaMallocHost(pointer, bytes); }
cudaError_t cudaMallocManaged(void** pointer, std::size_t bytes, unsigned) { return cudaMallocHost(pointer, bytes); }
cudaError_t cudaFree(void* pointer) { return release(pointer); }
cudaError_t cudaFreeHost(void* pointer) { return release(pointer); }

cudaError_t cudaMemcpy(void* to, void const* from, std::size_t bytes, cudaMemcpyKind) {
  return copy(to, from, bytes, true);
}

cudaError_t cudaMemcpyAsync(void* to, void const* from, std::size_t bytes, cudaMemcpyKind, cudaStream_t) {
  return copy(to, from, bytes, false);
}

cudaError_t cudaMemcpyToSymbol(void const* symbol, void const* from, std::size_t bytes, std::size_t offset,
                               cudaMemcpyKind) {
  return copy(variable_at(symbol) + offset, from, bytes, true);
}

cudaError_t cudaMemcpyToSymbolAsync(void const* symbol, void const* from, std::size_t bytes, std::size_t offset,
                                    cudaMemcpyKind, cudaStream_t) {
  return copy(variable_at(symbol) + offset, from, bytes, false);
}

cudaError_t cudaMemsetAsync(void* to, int byte, std::size_t bytes, cudaStream_t) {
  if (bytes != 0) LockedDevice()->enqueue([=] { std::memset(memory().reach(to, bytes), byte, bytes); });
  return cudaSuccess;
}

cudaError_t cudaMemset(void* to, int byte, std::size_t bytes) { return cudaMemsetAsync(to, byte, bytes, nullptr); }

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes* attributes, void const* pointer) {
  LockedDevice const device;
  *attributes = {};
  attributes->type = memory().is_device(address_of(pointer)) ? cudaMemoryTypeDevice
                     : is_pageable(pointer, 1)               ? cudaMemoryTypeUnregistered
                                                             : cudaMemoryTypeHost;
  if (attributes->type == cudaMemoryTypeDevice)
    attributes->device = static_cast<int>(memory().gpu_of(address_of(pointer)));
  return cudaSuccess;
}

cudaError_t cudaMemAdvise(void const*, std::size_t, cudaMemoryAdvise, int) { return cudaSuccess; }
cudaError_t cudaMemPrefetchAsync(void const*, std::size_t, int, cudaStream_t) { return cudaSuccess; }
}
