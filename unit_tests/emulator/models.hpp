// The limits of the GPUs that the emulator can pass for, from their vendors' tables. All run the code of a V100.
#pragma once

#include <array>
#include <string_view>

namespace emulator {

struct Model {
  std::string_view name;
  unsigned multiprocessors;
  unsigned cache_bytes;
  // Of a multiprocessor.
  unsigned warps;
  unsigned blocks;
  unsigned shared_bytes;
  // Of a block.
  unsigned block_shared_bytes = 48 << 10;
  unsigned block_threads = 1024;

  static constexpr unsigned registers = 65536;
  static constexpr unsigned block_depth = 64;
  static constexpr unsigned grid_width = 0x7fffffff;
  static constexpr unsigned grid_height = 65535;
};

inline constexpr std::array<Model, 6> models{{
    {"V100", 80, 6 << 20, 64, 32, 96 << 10},
    {"T4", 40, 4 << 20, 32, 16, 64 << 10},
    {"A10", 72, 6 << 20, 48, 16, 100 << 10},
    {"A100", 108, 40 << 20, 64, 32, 164 << 10},
    {"MI100", 120, 8 << 20, 64, 32, 64 << 10, 64 << 10},      // only its memories, not its wavefronts
    {"narrow", 80, 6 << 20, 64, 32, 32 << 10, 16 << 10, 256}, // made up: small teams, and little scratch
}};

} // namespace emulator
