// The few steps that compilers do not vectorise well by themselves, for each instruction set.
// Attributes name the sets, not flags: so no other function, such as one that files share, can get their instructions.
#pragma once

#include <hashgraph/detail/host/vector_loops.hpp>

#include <cstring>
#include <type_traits>

#if defined(__x86_64__) && !defined(__CUDA_ARCH__) && !defined(HASHGRAPH_PORTABLE_CPU)
#define HASHGRAPH_X86 1
#include <immintrin.h>
#else
#define HASHGRAPH_X86 0
#endif

namespace hashgraph::detail::host::cpu {

template <class Word>
[[gnu::always_inline]] inline Word word_at(void const* words, Index i) {
  Word word;
  std::memcpy(&word, static_cast<char const*>(words) + i * bytes_of<Word>, sizeof(Word));
  return word;
}

/// Vectors of 16 bytes: SSE2, VSX or NEON.
struct Baseline {
  static constexpr char const* name = "baseline";
  static constexpr Index few_labels = 0;

  /// Bit i says whether word i of eight is `word`.
  template <class Word, int Words = 8>
  static unsigned equal_mask(void const* eight, Word word) {
    constexpr int lanes = 16 / sizeof(Word);
    using Lane = std::make_signed_t<Word>;
    typedef Lane Vector __attribute__((vector_size(16))); // NOLINT(modernize-use-using): an alias drops the attribute
    static constexpr Lane bits[8] = {1, 2, 4, 8, 16, 32, 64, 128};
    Vector masks{};
    for (Index i = 0; i < Words / lanes; ++i) {
      Vector words;
      Vector their_bits;
      std::memcpy(&words, static_cast<char const*>(eight) + 16 * i, 16);
      std::memcpy(&their_bits, bits + lanes * i, 16);
      masks |= (words == static_cast<Lane>(word)) & their_bits;
    }
    Word mask = 0;
    for (int lane = 0; lane < lanes; ++lane) mask |= word_at<Word>(&masks, lane);
    return static_cast<unsigned>(mask);
  }

  /// The same for as many words as there are in 32 bytes.
  template <class Word>
  static unsigned equal_in_32_bytes(void const* words, Word word) {
    return equal_mask<Word, 32 / sizeof(Word)>(words, word);
  }

  /// The lowest `count` bits of a mask of eight.
  static unsigned low_bits(unsigned mask, std::uint32_t count) { return mask & ~(~0U << min(count, 8U)); }

  /// Of the lowest eight. Without the instruction the built-in is a library call; the constant has each nibble's count.
  static unsigned count_bits(unsigned mask) {
    constexpr std::uint64_t nibbles = 0x4332322132212110;
    return static_cast<unsigned>((nibbles >> (mask & 15U) * 4 & 15U) + (nibbles >> (mask >> 4) * 4 & 15U));
  }

  /// Of 64 words, bit i is set if word i is at most `limit`, and maybe if another is.
  [[gnu::always_inline]] static std::uint64_t at_most_mask(std::uint32_t const* words, std::uint32_t limit) {
    std::uint32_t least = UINT32_MAX;
    for (int i = 0; i < 64; ++i) least = min(least, words[i]);
    return least <= limit ? UINT64_MAX : 0;
  }

  /// Replaces each of 16 words by the high half of its product with `factor`, shifted right.
  static void multiply_high(std::uint32_t* words, std::uint32_t factor, int shift) {
    for (int i = 0; i < 16; ++i) words[i] = scale(words[i], factor) >> shift;
  }

  /// Replaces each of 16 counts by `before` plus the sum of those before it, and returns their sum.
  static std::uint16_t running_sums(std::uint16_t* counts, std::uint16_t before) {
    // Four sums in one multiplication. None carries into the next, since all fit in 16 bits.
    constexpr std::uint64_t ones = 0x0001000100010001;
    std::uint64_t total = 0;
    for (Index i = 0; i < 4; ++i) {
      auto const four = word_at<std::uint64_t>(counts, i);
      std::uint64_t const sums = ((four << 16) + total + before) * ones;
      std::memcpy(counts + 4 * i, &sums, sizeof(sums));
      total += four * ones >> 48;
    }
    return static_cast<std::uint16_t>(total);
  }

  static void stream_line(void* to, void const* from) {
#if HASHGRAPH_X86
    for (int i = 0; i < 4; ++i)
      _mm_stream_si128(static_cast<__m128i*>(to) + i, _mm_loadu_si128(static_cast<__m128i const*>(from) + i));
#else
    std::memcpy(to, from, cache_line);
#endif
  }
};

#if HASHGRAPH_X86

#define HASHGRAPH_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt")))
#ifdef __clang__
#define HASHGRAPH_AVX512 __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,bmi,bmi2,popcnt")))
#else
#define HASHGRAPH_AVX512                                                                                               \
  __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,bmi,bmi2,popcnt,prefer-vector-width=512")))
#endif

struct Avx2 : Baseline {
  static constexpr char const* name = "AVX2";

  static bool runs_here() {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
  }

  HASHGRAPH_AVX2 static __m256i load(void const* from, int i = 0) {
    return _mm256_loadu_si256(static_cast<__m256i const*>(from) + i);
  }

  HASHGRAPH_AVX2 static unsigned equal_mask(void const* eight, std::uint32_t word) {
    __m256i const equal = _mm256_cmpeq_epi32(load(eight), _mm256_set1_epi32(static_cast<int>(word)));
    return static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(equal)));
  }

  HASHGRAPH_AVX2 static unsigned equal_mask(void const* eight, std::uint64_t word) {
    __m256i const wanted = _mm256_set1_epi64x(static_cast<long long>(word));
    int const low = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(load(eight, 0), wanted)));
    int const high = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(load(eight, 1), wanted)));
    return static_cast<unsigned>(low | high << 4);
  }

  template <class Word>
  HASHGRAPH_AVX2 static unsigned equal_in_32_bytes(void const* words, Word word) {
    if (sizeof(Word) == 4) return equal_mask(words, static_cast<std::uint32_t>(word));
    __m256i const equal = _mm256_cmpeq_epi64(load(words), _mm256_set1_epi64x(static_cast<long long>(word)));
    return static_cast<unsigned>(_mm256_movemask_pd(_mm256_castsi256_pd(equal)));
  }

  HASHGRAPH_AVX2 static unsigned low_bits(unsigned mask, std::uint32_t count) { return _bzhi_u32(mask, count); }

  HASHGRAPH_AVX2 static unsigned count_bits(unsigned mask) { return static_cast<unsigned>(__builtin_popcount(mask)); }

  HASHGRAPH_AVX2 static std::uint64_t at_most_mask(std::uint32_t const* words, std::uint32_t limit) {
    std::uint64_t mask = 0;
    for (int i = 0; i < 8; ++i) {
      __m256i const eight = load(words, i);
      __m256i const small =
          _mm256_cmpeq_epi32(eight, _mm256_min_epu32(eight, _mm256_set1_epi32(static_cast<int>(limit))));
      mask |= static_cast<std::uint64_t>(_mm256_movemask_ps(_mm256_castsi256_ps(small))) << 8 * i;
    }
    return mask;
  }

  HASHGRAPH_AVX2 static void multiply_high(std::uint32_t* words, std::uint32_t factor, int shift) {
    __m256i const by = _mm256_set1_epi64x(factor);
    for (int i = 0; i < 2; ++i) {
      __m256i const all = load(words, i);
      __m256i const even = _mm256_srli_epi64(_mm256_mul_epu32(all, by), 32);
      __m256i const odd = _mm256_mul_epu32(_mm256_srli_epi64(all, 32), by);
      __m256i const high = _mm256_blend_epi32(even, odd, 0xaa);
      _mm256_storeu_si256(reinterpret_cast<__m256i*>(words) + i, _mm256_srlv_epi32(high, _mm256_set1_epi32(shift)));
    }
  }

  HASHGRAPH_AVX2 static std::uint16_t running_sums(std::uint16_t* counts, std::uint16_t before) {
    __m256i const own = load(counts);
    __m256i sums = _mm256_add_epi16(own, _mm256_slli_si256(own, 2));
    sums = _mm256_add_epi16(sums, _mm256_slli_si256(sums, 4));
    sums = _mm256_add_epi16(sums, _mm256_slli_si256(sums, 8));
    __m256i const lasts = _mm256_shuffle_epi8(sums, _mm256_set1_epi16(0x0f0e));
    sums = _mm256_add_epi16(sums, _mm256_permute2x128_si256(lasts, lasts, 0x08));
    __m256i const starts = _mm256_add_epi16(_mm256_sub_epi16(sums, own), _mm256_set1_epi16(static_cast<short>(before)));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(counts), starts);
    return static_cast<std::uint16_t>(_mm256_extract_epi16(sums, 15));
  }

  HASHGRAPH_AVX2 static void stream_line(void* to, void const* from) {
    for (int i = 0; i < 2; ++i) _mm256_stream_si256(static_cast<__m256i*>(to) + i, load(from, i));
  }
};

struct Avx512 : Avx2 {
  static constexpr char const* name = "AVX-512";
  static constexpr Index few_labels = 8;

  static bool runs_here() {
    return Avx2::runs_here() && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
           __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  }

  template <class Word>
  HASHGRAPH_AVX512 static unsigned equal_mask(void const* eight, Word word) {
    if (sizeof(Word) == 4) return _mm256_cmpeq_epi32_mask(load(eight), _mm256_set1_epi32(static_cast<int>(word)));
    return _mm512_cmpeq_epi64_mask(_mm512_loadu_si512(eight), _mm512_set1_epi64(static_cast<long long>(word)));
  }

  HASHGRAPH_AVX512 static std::uint64_t at_most_mask(std::uint32_t const* words, std::uint32_t limit) {
    std::uint64_t mask = 0;
    for (Index i = 0; i < 64; i += 16) {
      __m512i const sixteen = _mm512_loadu_si512(words + i);
      mask |= std::uint64_t{_mm512_cmple_epu32_mask(sixteen, _mm512_set1_epi32(static_cast<int>(limit)))} << i;
    }
    return mask;
  }

  /// The forms with a mask spare GCC 12 a false warning.
  HASHGRAPH_AVX512 static void multiply_high(std::uint32_t* words, std::uint32_t factor, int shift) {
    __m512i const by = _mm512_set1_epi64(factor);
    __m512i const all = _mm512_loadu_si512(words);
    __m512i const even = _mm512_maskz_mul_epu32(0xff, all, by);
    __m512i const odd = _mm512_maskz_mul_epu32(0xff, _mm512_maskz_srli_epi64(0xff, all, 32), by);
    __m512i const high = _mm512_mask_shuffle_epi32(odd, 0x5555, even, _MM_PERM_DDBB);
    _mm512_storeu_si512(words, _mm512_maskz_srlv_epi32(0xffff, high, _mm512_set1_epi32(shift)));
  }

  /// Appends those of 16 words whose label is `label`, and returns their number. Writes up to 16.
  template <class Word>
  HASHGRAPH_AVX512 static Index pick(char const* words, std::uint32_t const* labels, std::uint32_t label, Word* out) {
    __mmask16 const mask =
        _mm512_cmpeq_epi32_mask(_mm512_loadu_si512(labels), _mm512_set1_epi32(static_cast<int>(label)));
    __m512i const first = _mm512_loadu_si512(words);
    if (sizeof(Word) == 4) {
      _mm512_storeu_si512(out, _mm512_mask_compress_epi32(first, mask, first));
    } else {
      __m512i const second = _mm512_loadu_si512(words + 64);
      _mm512_storeu_si512(out, _mm512_mask_compress_epi64(first, static_cast<__mmask8>(mask), first));
      _mm512_storeu_si512(out + count_bits(mask & 0xffU),
                          _mm512_mask_compress_epi64(second, static_cast<__mmask8>(mask >> 8), second));
    }
    return count_bits(mask);
  }

  HASHGRAPH_AVX512 static void stream_line(void* to, void const* from) {
    _mm512_stream_si512(static_cast<__m512i*>(to), _mm512_loadu_si512(from));
  }
};

#endif

} // namespace hashgraph::detail::host::cpu
