// From base codes to canonical k-mers, on the device.
#pragma once

#include "sequence_reader.hpp"

#include <support/arrays.hpp>

#include <array>
#include <cstdint>
#include <cstring>

namespace kmers {

using support::Array;

inline constexpr auto letters_of_byte = [] {
  std::array<std::array<char, 4>, 256> letters{};
  for (std::size_t i = 0; i < 4 * letters.size(); ++i) letters[i / 4][3 - i % 4] = "ACGT"[i / 4 >> i % 4 * 2 & 3U];
  return letters;
}();

/// Up to 32 bases in each word, of two bits each. The last base is the lowest of the first word.
template <int Words>
struct Kmer {
  std::uint64_t words[Words];

  /// Without a branch, which would be mispredicted half of the time.
  KOKKOS_FORCEINLINE_FUNCTION static Kmer lesser(Kmer a, Kmer const& b) {
    bool is_b = false;
    for (int i = 0; i < Words; ++i) is_b = (b.words[i] < a.words[i]) | ((b.words[i] == a.words[i]) & is_b);
    for (int i = 0; i < Words; ++i) a.words[i] ^= (a.words[i] ^ b.words[i]) & -std::uint64_t{is_b};
    return a;
  }

  /// Drops the first base, which has the bits from `top` in the last word.
  KOKKOS_FORCEINLINE_FUNCTION void append(std::uint64_t base, int top) {
    for (int i = Words - 1; i > 0; --i) words[i] = words[i] << 2U | words[i - 1] >> 62U;
    words[0] = words[0] << 2U | base;
    words[Words - 1] &= ~std::uint64_t{0} >> (62 - top);
  }

  KOKKOS_FORCEINLINE_FUNCTION void prepend(std::uint64_t base, int top) {
    for (int i = 0; i < Words - 1; ++i) words[i] = words[i] >> 2U | words[i + 1] << 62U;
    words[Words - 1] = words[Words - 1] >> 2U | base << top;
  }

  void spell(int k, char* letters) const {
    std::array<std::array<char, 4>, sizeof words> all{};
    for (std::size_t i = 0; i < all.size(); ++i)
      all[all.size() - 1 - i] = letters_of_byte[words[i / 8] >> i % 8 * 8 & 255U];
    std::memcpy(letters, reinterpret_cast<char const*>(&all) + sizeof all - k, static_cast<std::size_t>(k));
  }
};

/// The k-mers that end in one stretch of the codes.
struct Stretches {
  static constexpr std::int64_t length = 512;
  Array<Code> codes;
  int k;
  int sample_bits = 0; ///< Takes all copies of one k-mer in 2^bits.

  std::size_t count() const { return (codes.size() + length - 1) / length; }

  template <class Key, class Visit>
  KOKKOS_INLINE_FUNCTION void for_each_kmer(std::int64_t stretch, Visit const& visit) const {
    int const top = 2 * ((k - 1) % 32);
    auto const size = static_cast<std::int64_t>(codes.size());
    std::int64_t const end = (stretch + 1) * length < size ? (stretch + 1) * length : size;
    Key forward{};
    Key reverse{};
    int run = 0;
    for (std::int64_t i = stretch == 0 ? 0 : stretch * length - (k - 1); i < end; ++i) {
      std::uint64_t const base = codes(i) & 3U;
      forward.append(base, top);
      reverse.prepend(3 - base, top);
      run = codes(i) == gap ? 0 : run + 1;
      Key const kmer = Key::lesser(forward, reverse);
      if (run >= k && kmer.words[0] * 0x9e3779b97f4a7c15U <= ~std::uint64_t{0} >> sample_bits) visit(kmer);
    }
  }
};

template <class Key>
Array<Key> canonical_kmers(Stretches const& stretches) {
  auto const starts = support::uninitialized<std::int64_t>("kmers::starts", stretches.count());
  auto const all = support::up_to(stretches.count());
  Kokkos::parallel_for(
      "kmers::count", all, KOKKOS_LAMBDA(std::int64_t stretch) {
        std::int64_t count = 0;
        stretches.for_each_kmer<Key>(stretch, [&](Key) { ++count; });
        starts(stretch) = count;
      });
  auto kmers = support::uninitialized<Key>("kmers::kmers", support::scan_in_place(starts));
  Kokkos::parallel_for(
      "kmers::write", all, KOKKOS_LAMBDA(std::int64_t stretch) {
        Key* out = kmers.data() + starts(stretch);
        stretches.for_each_kmer<Key>(stretch, [&](Key kmer) { *out++ = kmer; });
      });
  return kmers;
}

} // namespace kmers
