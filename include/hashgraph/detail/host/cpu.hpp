// Processor-specific instructions for the host path, each with a portable twin.
// Defining HASHGRAPH_PORTABLE_CPU selects the twins everywhere.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>

#if defined(__SSE2__) && !defined(__CUDA_ARCH__) && !defined(HASHGRAPH_PORTABLE_CPU)
#define HASHGRAPH_X86 1
#include <immintrin.h>
#else
#define HASHGRAPH_X86 0
#endif

#ifdef __CUDACC__
#define HASHGRAPH_UNROLL_8
#else
#define HASHGRAPH_UNROLL_8 _Pragma("GCC unroll 8")
#endif

namespace hashgraph::detail::host::cpu {

inline constexpr int cache_line = 64;

// Unless it is inlined at once, GCC takes this for a function without effect and drops the call.
[[gnu::always_inline]] inline void prefetch(void const* address) { __builtin_prefetch(address); }

template <class T>
[[gnu::always_inline]] inline void prefetch_all(T const* items, std::int64_t count) {
  auto const* const end = reinterpret_cast<char const*>(items + count);
  for (auto const* line = reinterpret_cast<char const*>(items); line < end; line += cache_line) prefetch(line);
}

/// Copies whole, aligned cache lines without reading the destination into the cache.
template <std::size_t Bytes>
void stream(void* to, void const* from) {
  static_assert(Bytes % cache_line == 0);
#if HASHGRAPH_X86 && defined(__AVX__)
  for (std::size_t i = 0; i < Bytes / sizeof(__m256i); ++i) {
    _mm256_stream_si256(static_cast<__m256i*>(to) + i, _mm256_load_si256(static_cast<__m256i const*>(from) + i));
  }
#elif HASHGRAPH_X86
  for (std::size_t i = 0; i < Bytes / sizeof(__m128i); ++i) {
    _mm_stream_si128(static_cast<__m128i*>(to) + i, _mm_load_si128(static_cast<__m128i const*>(from) + i));
  }
#else
  std::memcpy(to, from, Bytes);
#endif
}

/// Makes what this thread has streamed visible to the others.
inline void finish_streaming() {
#if HASHGRAPH_X86
  _mm_sfence();
#endif
}

/// Bit i says whether `eight[i] == word`, for integers of 4 or 8 bytes.
template <class Word>
unsigned equal_mask(Word const* eight, Word word) {
#if HASHGRAPH_X86 && defined(__AVX2__)
  auto const* vectors = reinterpret_cast<__m256i const*>(eight);
  if constexpr (sizeof(Word) == 4) {
    __m256i const equal = _mm256_cmpeq_epi32(_mm256_loadu_si256(vectors), _mm256_set1_epi32(static_cast<int>(word)));
    return static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(equal)));
  } else {
    __m256i const wanted = _mm256_set1_epi64x(static_cast<long long>(word));
    auto const half = [&](int i) {
      return static_cast<unsigned>(
          _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(_mm256_loadu_si256(vectors + i), wanted))));
    };
    return half(0) | half(1) << 4;
  }
#elif HASHGRAPH_X86
  auto const* vectors = reinterpret_cast<__m128i const*>(eight);
  auto const half = [&](std::ptrdiff_t i) {
    if constexpr (sizeof(Word) == 4) {
      return _mm_castsi128_ps(_mm_cmpeq_epi32(_mm_loadu_si128(vectors + i), _mm_set1_epi32(static_cast<int>(word))));
    } else {
      // SSE2 compares only 32 bits at a time: both halves of a word must agree.
      __m128i const wanted = _mm_set1_epi64x(static_cast<long long>(word));
      __m128 const a = _mm_castsi128_ps(_mm_cmpeq_epi32(_mm_loadu_si128(vectors + 2 * i), wanted));
      __m128 const b = _mm_castsi128_ps(_mm_cmpeq_epi32(_mm_loadu_si128(vectors + 2 * i + 1), wanted));
      return _mm_and_ps(_mm_shuffle_ps(a, b, 0x88), _mm_shuffle_ps(a, b, 0xdd));
    }
  };
  return static_cast<unsigned>(_mm_movemask_ps(half(0)) | _mm_movemask_ps(half(1)) << 4);
#else
  unsigned mask = 0;
  for (int i = 0; i < 8; ++i) mask |= static_cast<unsigned>(eight[i] == word) << i;
  return mask;
#endif
}

/// The number of bits set among the lowest 8.
inline int count_bits(unsigned mask) {
#if defined(__SSE2__) && !defined(__POPCNT__)
  // Without the instruction the built-in is a library call; this constant holds the count of each nibble.
  constexpr std::uint64_t nibbles = 0x4332322132212110;
  return static_cast<int>((nibbles >> (mask & 15U) * 4 & 15U) + (nibbles >> (mask >> 4) * 4 & 15U));
#else
  return __builtin_popcount(mask);
#endif
}

/// Replaces each word by the high half of its product with `factor`. Compilers shuffle far more than this needs.
inline void multiply_high(std::uint32_t* words, std::int64_t size, std::uint32_t factor) {
  std::int64_t i = 0;
#if HASHGRAPH_X86 && defined(__AVX2__)
  for (__m256i const by = _mm256_set1_epi64x(factor); i + 8 <= size; i += 8) {
    auto* const eight = reinterpret_cast<__m256i*>(words + i);
    __m256i const all = _mm256_loadu_si256(eight);
    __m256i const even = _mm256_srli_epi64(_mm256_mul_epu32(all, by), 32);
    _mm256_storeu_si256(eight, _mm256_blend_epi32(even, _mm256_mul_epu32(_mm256_srli_epi64(all, 32), by), 0xaa));
  }
#endif
  for (; i < size; ++i) words[i] = static_cast<std::uint32_t>(std::uint64_t{words[i]} * factor >> 32);
}

/// Replaces counts by `base` plus the sum of those before them.
template <class Count>
void running_sums(Count* counts, std::int64_t size, Count base) {
  std::int64_t i = 0;
#if HASHGRAPH_X86
  if constexpr (sizeof(Count) == 4) {
    __m128i carry = _mm_set1_epi32(static_cast<int>(base));
    for (; i + 4 <= size; i += 4) {
      auto* const four = reinterpret_cast<__m128i*>(counts + i);
      __m128i const own = _mm_loadu_si128(four);
      __m128i sums = _mm_add_epi32(own, _mm_slli_si128(own, 4));
      sums = _mm_add_epi32(sums, _mm_slli_si128(sums, 8));
      _mm_storeu_si128(four, _mm_add_epi32(_mm_sub_epi32(sums, own), carry));
      carry = _mm_add_epi32(carry, _mm_shuffle_epi32(sums, 0xff));
    }
    base = static_cast<Count>(_mm_cvtsi128_si32(carry));
  }
#endif
  for (; i < size; ++i) base += std::exchange(counts[i], base);
}

} // namespace hashgraph::detail::host::cpu
