// The limits of a V100, from NVIDIA's table of compute capabilities.
#pragma once

namespace emulator::v100 {

inline constexpr unsigned registers = 65536;
inline constexpr unsigned warps = 64;
inline constexpr unsigned blocks = 32;
inline constexpr unsigned shared_bytes = 96 * 1024;
inline constexpr unsigned block_threads = 1024;
inline constexpr unsigned block_depth = 64;
inline constexpr unsigned block_shared_bytes = 48 * 1024;
inline constexpr unsigned grid_width = 0x7fffffff;
inline constexpr unsigned grid_height = 65535;

} // namespace emulator::v100
