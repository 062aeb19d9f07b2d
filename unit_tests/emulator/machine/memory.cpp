#include "memory.hpp"

#include "../diagnostics.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <cstring>

namespace emulator {
namespace {

constexpr Word page = 4096;
/// So that the low half of a null pointer is no address in shared memory.
constexpr Word skew = Word{1} << 24;
struct sigaction earlier_handler;

void* reserve(Word bytes, int protection) {
  void* const start = mmap(nullptr, bytes, protection, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED)
    stop_run("cannot reserve ", bytes, " bytes of addresses"); // NOLINT(performance-no-int-to-ptr)
  madvise(start, bytes, MADV_DONTDUMP);
  return start;
}

void name_host_access(int /*signal*/, siginfo_t* fault, void* /*context*/) {
  constexpr Text message = "emulator: host code touches device memory\n";
  if (memory().is_device(address_of(fault->si_addr)) && write(STDERR_FILENO, message.data(), message.size()) != 0) {
    _exit(finding_status);
  }
  // The fault comes again, for whoever handled it before.
  sigaction(SIGSEGV, &earlier_handler, nullptr);
}

} // namespace

Memory::Memory()
    : windows_(align_up(address_of(reserve(address_range + 4 * window_bytes, PROT_NONE)), window_bytes) + skew),
      base_(windows_ + 2 * window_bytes), bytes_(static_cast<char*>(reserve(address_range, PROT_READ | PROT_WRITE))),
      granules_(static_cast<Granule*>(reserve(address_range / granule * sizeof(Granule), PROT_READ | PROT_WRITE))) {
  struct sigaction handler {};
  handler.sa_sigaction = name_host_access;
  handler.sa_flags = SA_SIGINFO;
  sigaction(SIGSEGV, &handler, &earlier_handler);
}

Word Memory::allocate(Word bytes, unsigned gpu) {
  if (bytes > capacity - used_ || next_offset_ + bytes + 2 * page > address_range) return 0;
  // A gap follows each allocation, for an overrun to land in.
  Word const offset = std::exchange(next_offset_, align_up(next_offset_ + bytes + granule, 2 * granule));
  std::memset(bytes_ + offset, garbage_byte, bytes);
  for (Word done = 0; done < bytes; done += granule) {
    Granule& part = granules_[(offset + done) / granule];
    part.allocated = std::min(granule, bytes - done) & 0xfffU;
    part.gpu = gpu & 0xfU;
  }
  used_ += bytes;
  device_[base_ + offset] = bytes;
  return base_ + offset;
}

Word Memory::allocate_pinned(Word bytes) {
  void* const start = bytes <= capacity ? std::aligned_alloc(granule, align_up(bytes + 1, granule)) : nullptr;
  if (start == nullptr) return 0;
  std::memset(start, garbage_byte, bytes);
  pinned_[address_of(start)] = bytes;
  return address_of(start);
}

void Memory::free(Word address) {
  if (pinned_.erase(address) != 0) return std::free(pointer_to(address));
  auto const freed = device_.extract(address);
  if (freed.empty()) stop_run("a free of memory that is not allocated");
  Word const offset = address - base_;
  used_ -= freed.mapped();
  std::fill_n(granules_ + offset / granule, align_up(freed.mapped(), granule) / granule, Granule{});
  // Gives back the pages that no neighbour shares.
  auto const above = device_.upper_bound(address);
  Word const low = above == device_.begin() ? 0 : std::prev(above)->first - base_ + std::prev(above)->second;
  Word const high = above == device_.end() ? next_offset_ : above->first - base_;
  Word const first = std::max(align_up(low, page), offset / page * page);
  Word const last = std::min(high / page * page, align_up(offset + freed.mapped(), page));
  if (first < last) madvise(bytes_ + first, last - first, MADV_DONTNEED);
}

char* Memory::reach(void const* pointer, Word bytes) const {
  Word const address = address_of(pointer);
  if (!is_device(address)) return pointer_to(address);
  if (!holds(device_, address, bytes)) stop_run("a copy of ", bytes, " bytes leaves its device allocation");
  return bytes_ + (address - base_);
}

bool Memory::holds(Sizes const& sizes, Word address, Word bytes) {
  auto const above = sizes.upper_bound(address);
  return above != sizes.begin() && address + bytes <= std::prev(above)->first + std::prev(above)->second;
}

Memory& memory() {
  // Never destroyed: the program's own destructors still free memory.
  static auto* const only = new Memory;
  return *only;
}

} // namespace emulator
