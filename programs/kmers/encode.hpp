// From base codes to canonical k-mers, on the device.
#pragma once

#include "sequence_reader.hpp"

#include <support/arrays.hpp>

#include <cstdint>

namespace kmers {

using Kmer = std::uint64_t;
using support::Array;

/// The k-mers that end in one stretch of the codes.
struct Stretches {
  static constexpr std::int64_t length = 512;
  Array<Code> codes;
  int k;

  std::size_t count() const { return (codes.size() + length - 1) / length; }

  template <class Visit>
  KOKKOS_INLINE_FUNCTION void for_each_kmer(std::int64_t stretch, Visit const& visit) const {
    Kmer const mask = ~Kmer{0} >> (64 - 2 * k);
    int const top = 2 * (k - 1);
    auto const size = static_cast<std::int64_t>(codes.size());
    std::int64_t const end = (stretch + 1) * length < size ? (stretch + 1) * length : size;
    Kmer forward = 0;
    Kmer reverse = 0;
    int run = 0;
    for (std::int64_t i = stretch == 0 ? 0 : stretch * length - (k - 1); i < end; ++i) {
      Kmer const base = codes(i) & 3U;
      forward = (forward << 2U | base) & mask;
      reverse = reverse >> 2U | (3 - base) << top;
      run = codes(i) == gap ? 0 : run + 1;
      if (run >= k) visit(forward < reverse ? forward : reverse);
    }
  }
};

inline Array<Kmer> canonical_kmers(Stretches const& stretches) {
  auto const starts = support::uninitialized<std::int64_t>("kmers::starts", stretches.count());
  auto const all = support::up_to(stretches.count());
  Kokkos::parallel_for(
      "kmers::count", all, KOKKOS_LAMBDA(std::int64_t stretch) {
        std::int64_t count = 0;
        stretches.for_each_kmer(stretch, [&](Kmer) { ++count; });
        starts(stretch) = count;
      });
  auto kmers = support::uninitialized<Kmer>("kmers::kmers", support::scan_in_place(starts));
  Kokkos::parallel_for(
      "kmers::write", all, KOKKOS_LAMBDA(std::int64_t stretch) {
        Kmer* out = kmers.data() + starts(stretch);
        stretches.for_each_kmer(stretch, [&](Kmer kmer) { *out++ = kmer; });
      });
  return kmers;
}

} // namespace kmers
