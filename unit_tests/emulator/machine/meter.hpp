// Counts a kernel's traffic: sectors past the second-level cache, atomics, and steps in shared memory.
#pragma once

#include "../hooks.hpp"
#include "warp.hpp"

#include <unordered_map>

namespace emulator {

/// The model's, in proportion to the multiprocessors, in sets that drop what was used longest ago.
class Cache {
public:
  Cache();
  bool misses(Word tag);

private:
  std::vector<std::array<Word, 16>> sets_;
};

class Meter {
public:
  void start_kernel() { atomics_at_.clear(); }
  /// One lane's part of an instruction.
  void note(Space space, Word address, Word bytes);
  /// Ends the instruction.
  void charge(Opcode opcode, Cost& cost);

private:
  Cache cache_;
  std::vector<Word> addresses_;
  std::vector<Word> shared_words_;
  std::unordered_map<Word, Word> atomics_at_;
};

} // namespace emulator
