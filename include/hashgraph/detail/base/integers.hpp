// Integer arithmetic that host and device code share.
#pragma once

#include <Kokkos_Core.hpp>

#include <cstdint>

namespace hashgraph::detail {

/// Sizes, positions and totals.
using Index = std::int64_t;

/// A query's place in a batch, or its label.
using Place = std::uint32_t;

/// Unlike a character, it aliases nothing else.
enum class Byte : std::uint8_t {};

inline constexpr Index max_index = INT64_MAX;

template <class T>
inline constexpr Index bytes_of = static_cast<Index>(sizeof(T));

template <class T>
KOKKOS_FORCEINLINE_FUNCTION constexpr T min(T a, T b) {
  return b < a ? b : a;
}

template <class T>
KOKKOS_FORCEINLINE_FUNCTION constexpr T max(T a, T b) {
  return a < b ? b : a;
}

KOKKOS_FORCEINLINE_FUNCTION constexpr Index divide_up(Index a, Index b) { return a / b + (a % b != 0 ? 1 : 0); }

KOKKOS_FORCEINLINE_FUNCTION constexpr Index round_up(Index a, Index b) { return divide_up(a, b) * b; }

KOKKOS_FORCEINLINE_FUNCTION constexpr Index two_to(int bits) { return Index{1} << bits; }

constexpr int log2_up(Index n) {
  int bits = 0;
  while (two_to(bits) < n) ++bits;
  return bits;
}

constexpr int log2_down(Index n) { return max(log2_up(n + 1) - 1, 0); }

/// Where part `part` starts when `size` items are cut into `parts` nearly equal parts.
KOKKOS_FORCEINLINE_FUNCTION constexpr Index part_begin(Index size, Index parts, Index part) {
  return size / parts * part + min(part, size % parts);
}

/// The last i below `size` with `starts[i] <= position`: the segment that holds the position.
template <class Starts>
KOKKOS_INLINE_FUNCTION Index segment_of(Starts const& starts, Index size, Index position) {
  Index low = 0;
  while (size > 1) {
    Index const half = size / 2;
    if (starts[low + half] <= position) low += half;
    size -= half;
  }
  return low;
}

} // namespace hashgraph::detail
