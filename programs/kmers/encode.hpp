// From base codes to canonical k-mers, on the device.
#pragma once

#include "sequence_reader.hpp"

#include <support/arrays.hpp>

#include <cstdint>

namespace kmers {

using support::Array;

/// Up to 32 bases in each word, of two bits each. The last base is the lowest of the first word.
template <int Words>
struct Kmer {
  std::uint64_t words[Words];

  KOKKOS_FORCEINLINE_FUNCTION bool operator<(Kmer const& other) const {
    for (int i = Words - 1; i > 0; --i) {
      if (words[i] != other.words[i]) return words[i] < other.words[i];
    }
    return words[0] < other.words[0];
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
    for (int i = 0; i < k; ++i) letters[k - 1 - i] = "ACGT"[words[i / 32] >> (i % 32 * 2) & 3U];
  }
};

/// The k-mers that end in one stretch of the codes.
struct Stretches {
  static constexpr std::int64_t length = 512;
  Array<Code> codes;
  int k;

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
      if (run >= k) visit(forward < reverse ? forward : reverse);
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
