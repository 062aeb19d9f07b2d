// The runtime's calls about the device, its streams and its errors. All streams are one.
#include "../diagnostics.hpp"
#include "../machine/memory.hpp"
#include "../settings.hpp"
#include "device.hpp"

#include <cuda_runtime_api.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace emulator {
namespace {

template <class Result, class Value>
cudaError_t give(Result* result, Value value) {
  *result = static_cast<Result>(value);
  return cudaSuccess;
}

template <class Handle>
cudaError_t give_new_handle(Handle* handle) {
  static Word handles = 16; // past those that stand for the default streams
  LockedDevice const device;
  return give(handle, static_cast<void*>(pointer_to(++handles * most_gpus + current_gpu())));
}

} // namespace
} // namespace emulator

using namespace emulator;

extern "C" {

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* device, int) {
  *device = {};
  std::snprintf(device->name, sizeof device->name, "Emulated %s", std::string(settings().model.name).c_str());
  device->major = 7;
  device->multiProcessorCount = static_cast<int>(settings().multiprocessors);
  device->totalGlobalMem = Memory::capacity;
  device->totalConstMem = 65536;
  device->l2CacheSize = static_cast<int>(settings().cache_bytes());
  device->sharedMemPerBlock = settings().model.block_shared_bytes;
  device->sharedMemPerMultiprocessor = device->sharedMemPerBlockOptin = settings().model.shared_bytes;
  device->regsPerBlock = device->regsPerMultiprocessor = Model::registers;
  device->warpSize = 32;
  device->maxThreadsPerBlock = device->maxThreadsDim[0] = device->maxThreadsDim[1] =
      static_cast<int>(settings().model.block_threads);
  device->maxThreadsDim[2] = Model::block_depth;
  device->maxGridSize[0] = Model::grid_width;
  device->maxGridSize[1] = device->maxGridSize[2] = Model::grid_height;
  device->maxThreadsPerMultiProcessor = static_cast<int>(32 * settings().model.warps);
  device->maxBlocksPerMultiProcessor = static_cast<int>(settings().model.blocks);
  device->unifiedAddressing = device->managedMemory = device->canMapHostMemory = 1;
  device->concurrentKernels = device->concurrentManagedAccess = 1;
  return cudaSuccess;
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int) {
  switch (attribute) {
  case cudaDevAttrMultiProcessorCount: return give(value, settings().multiprocessors);
  case cudaDevAttrComputeCapabilityMajor: return give(value, 7);
  case cudaDevAttrMemoryPoolsSupported:
  case cudaDevAttrComputeCapabilityMinor: return give(value, 0);
  case cudaDevAttrMaxGridDimX: return give(value, Model::grid_width);
  case cudaDevAttrMaxSharedMemoryPerBlock: return give(value, settings().model.block_shared_bytes);
  default: stop_run("unsupported device attribute ", attribute);
  }
}

/// Each process has GPUs of its own.
cudaError_t cudaDeviceGetPCIBusId(char* text, int size, int number) {
  std::snprintf(text, static_cast<std::size_t>(size), "%04x:%02d:00.0", static_cast<unsigned>(getpid()), number);
  return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int* count) { return give(count, settings().gpus); }
cudaError_t cudaGetDevice(int* number) { return give(number, std::max(*emulator_thread_gpu(), 0)); }

cudaError_t cudaSetDevice(int number) {
  if (static_cast<unsigned>(number) >= settings().gpus) stop_run("there is no GPU ", number);
  *emulator_thread_gpu() = number;
  return cudaSuccess;
}

cudaError_t cudaDeviceSetCacheConfig(cudaFuncCache) { return cudaSuccess; }
cudaError_t cudaThreadSetCacheConfig(cudaFuncCache) { return cudaSuccess; }
cudaError_t cudaDeviceSetLimit(cudaLimit, std::size_t) { return cudaSuccess; }
cudaError_t cudaDeviceGetLimit(std::size_t* limit, cudaLimit) { return give(limit, 1024); }

cudaError_t cudaDeviceSynchronize() {
  LockedDevice()->wait();
  return cudaSuccess;
}

cudaError_t cudaStreamCreate(cudaStream_t* stream) { return give_new_handle(stream); }
cudaError_t cudaStreamSynchronize(cudaStream_t) { return cudaDeviceSynchronize(); }
cudaError_t cudaStreamDestroy(cudaStream_t) { return cudaSuccess; }
cudaError_t cudaEventCreate(cudaEvent_t* event) { return give_new_handle(event); }
cudaError_t cudaEventRecord(cudaEvent_t, cudaStream_t) { return cudaSuccess; }
cudaError_t cudaEventSynchronize(cudaEvent_t) { return cudaDeviceSynchronize(); }
cudaError_t cudaEventDestroy(cudaEvent_t) { return cudaSuccess; }

cudaError_t cudaPeekAtLastError() { return LockedDevice()->last_error; }
cudaError_t cudaGetLastError() { return std::exchange(LockedDevice()->last_error, cudaSuccess); }

/// Any other error stops the run.
char const* cudaGetErrorName(cudaError_t error) {
  return error == cudaSuccess ? "cudaSuccess" : "cudaErrorMemoryAllocation";
}
char const* cudaGetErrorString(cudaError_t error) { return cudaGetErrorName(error); }

cudaError_t cudaCreateTextureObject(cudaTextureObject_t*, cudaResourceDesc const*, cudaTextureDesc const*,
                                    cudaResourceViewDesc const*) {
  stop_run("textures are not supported");
}
}
