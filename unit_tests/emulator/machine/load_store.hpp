// Loads, stores and atomics, each checked for bounds and alignment.
#pragma once

#include "meter.hpp"
#include "races.hpp"

namespace emulator {

/// The memory of the running block, and who watches it.
struct BlockMemory {
  std::vector<char> parameters;
  std::vector<char> shared;
  std::vector<char> local; ///< Thread by thread.
  RaceCheck* races = nullptr;
  Meter* meter = nullptr;
};

/// The lanes of an atomic go in the order of their numbers xor `lane_order`.
void run_load_store(Step const& step, BlockMemory& block, unsigned lane_order);

} // namespace emulator
