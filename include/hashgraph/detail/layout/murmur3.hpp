// Austin Appleby's MurmurHash3 algorithm, for lengths known at compile time, little-endian, seed 0.
#pragma once

#include <Kokkos_Core.hpp>

#include <cstdint>
#include <cstring>

namespace hashgraph::detail {

template <int Bits, class Word>
KOKKOS_FORCEINLINE_FUNCTION Word rotate_left(Word word) {
#ifdef __CUDA_ARCH__
  // After a multiplication, nvcc would make a second one, a shift and an or of it.
  if (sizeof(Word) == 4) return __funnelshift_l(static_cast<unsigned>(word), static_cast<unsigned>(word), Bits);
#endif
  return word << Bits | word >> (8 * static_cast<int>(sizeof(Word)) - Bits);
}

/// Murmur3's finalisers: bijections in which every output bit depends on every input bit.
KOKKOS_FORCEINLINE_FUNCTION constexpr std::uint32_t avalanche(std::uint32_t h) {
  h = (h ^ h >> 16) * 0x85ebca6bU;
  h = (h ^ h >> 13) * 0xc2b2ae35U;
  return h ^ h >> 16;
}

KOKKOS_FORCEINLINE_FUNCTION constexpr std::uint64_t avalanche(std::uint64_t h) {
  h = (h ^ h >> 33) * 0xff51afd7ed558ccdU;
  h = (h ^ h >> 33) * 0xc4ceb9fe1a85ec53U;
  return h ^ h >> 33;
}

template <int Size>
KOKKOS_FORCEINLINE_FUNCTION std::uint32_t murmur3_32(unsigned char const* bytes) {
  static_assert(Size <= 4);
  std::uint32_t word = 0;
  memcpy(&word, bytes, Size);
  std::uint32_t h = rotate_left<15>(word * 0xcc9e2d51U) * 0x1b873593U;
  if constexpr (Size == 4) h = rotate_left<13>(h) * 5 + 0xe6546b64U;
  return avalanche(h ^ std::uint32_t{Size});
}

template <int Size>
KOKKOS_FORCEINLINE_FUNCTION std::uint64_t murmur3_64(unsigned char const* bytes) {
  constexpr std::uint64_t c1 = 0x87c37b91114253d5U;
  constexpr std::uint64_t c2 = 0x4cf5ad432745937fU;
  constexpr int whole_blocks = Size / 16;
  // The last block is the tail, filled up with zeros, which scramble to zero.
  std::uint64_t blocks[whole_blocks + 1][2] = {};
  memcpy(blocks, bytes, Size);
  std::uint64_t a = 0;
  std::uint64_t b = 0;
  for (int i = 0; i <= whole_blocks; ++i) {
    a ^= rotate_left<31>(blocks[i][0] * c1) * c2;
    if (i != whole_blocks) a = (rotate_left<27>(a) + b) * 5 + 0x52dce729U;
    b ^= rotate_left<33>(blocks[i][1] * c2) * c1;
    if (i != whole_blocks) b = (rotate_left<31>(b) + a) * 5 + 0x38495ab5U;
  }
  a ^= std::uint64_t{Size};
  b ^= std::uint64_t{Size};
  a += b;
  b += a;
  return avalanche(a) + avalanche(b);
}

} // namespace hashgraph::detail
