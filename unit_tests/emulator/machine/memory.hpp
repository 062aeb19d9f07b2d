// Device memory and pinned memory. Device addresses lie in a range that the host may not touch; the bytes are
// elsewhere.
#pragma once

#include "../ptx/kernel.hpp"

#include <map>

namespace emulator {

/// What fresh memory holds.
inline constexpr unsigned char garbage_byte = 0xcd;

class Memory {
public:
  static constexpr Word capacity = Word{4} << 30;
  /// Of generic addresses that stand for shared or local memory.
  static constexpr Word window_bytes = Word{1} << 32;

  Memory();

  /// For the program's variables, of which each real GPU has a copy.
  static constexpr unsigned every_gpu = 15;

  /// Both give 0 if there is no room.
  Word allocate(Word bytes, unsigned gpu);
  Word allocate_pinned(Word bytes);
  void free(Word address);

  Word window_of(Space space) const {
    return space == Space::shared ? windows_ : space == Space::local ? windows_ + window_bytes : 0;
  }
  Space space_of(Word generic) const {
    Word const window = (generic - windows_) / window_bytes;
    return window == 0 ? Space::shared : window == 1 ? Space::local : Space::global;
  }

  bool is_device(Word address) const { return address - base_ < address_range; }
  bool is_pinned(Word address, Word bytes) const { return holds(pinned_, address, bytes); }

  /// Of a device address.
  unsigned gpu_of(Word address) const { return granules_[(address - base_) / granule].gpu; }
  Word start_of_allocation(Word address) const { return std::prev(device_.upper_bound(address))->first; }

  /// Names the GPU of the kernels that follow.
  void run_on(unsigned gpu) { running_on_ = gpu; }
  bool is_within_reach(Word address) const { return gpu_of(address) == running_on_ || gpu_of(address) == every_gpu; }

  /// For a kernel's aligned access to device memory: null unless it is allocated.
  char* find(Word address, Word bytes) const {
    Word const offset = address - base_;
    return offset % granule + bytes <= granules_[offset / granule].allocated ? bytes_ + offset : nullptr;
  }

  /// For a copy from or to any memory. Stops the run if it leaves a device allocation.
  char* reach(void const* pointer, Word bytes) const;

private:
  using Sizes = std::map<Word, Word>;
  /// Addresses are never reused, so that a use after free is always seen.
  static constexpr Word address_range = Word{1} << 38;
  static constexpr Word granule = 256;

  struct Granule {
    std::uint16_t allocated : 12; ///< Bytes.
    std::uint16_t gpu : 4;
  };

  static bool holds(Sizes const& sizes, Word address, Word bytes);

  Word windows_;
  Word base_;
  char* bytes_;
  Granule* granules_;
  unsigned running_on_ = 0;
  Word next_offset_ = 4096;
  Word used_ = 0;
  Sizes device_;
  Sizes pinned_;
};

Memory& memory();

inline Word address_of(void const* pointer) { return reinterpret_cast<Word>(pointer); }
inline char* pointer_to(Word address) { return reinterpret_cast<char*>(address); } // NOLINT(performance-no-int-to-ptr)

} // namespace emulator
