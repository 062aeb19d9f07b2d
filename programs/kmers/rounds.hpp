// Counting a round of bases at a time, so that memory follows the different k-mers.
#pragma once

#include "encode.hpp"

#include <support/tables.hpp>

#include <algorithm>
#include <cstdint>
#include <functional>
#include <utility>
#include <vector>

namespace kmers {

using support::Job;

template <class Key>
using Counted = hashgraph::Distinct<Key, support::Exec::memory_space>;

template <class Key>
struct Tally {
  Counted<Key> counted;
  std::int64_t total = 0;
};

/// Collective: the counts of the k-mers in the ranks' codes, or of a sample of them, and their sum.
template <class Key>
Tally<Key> count_codes(Job const& job, std::vector<Code> const& codes, int k, int sample_bits) {
  Kokkos::Profiling::pushRegion("kmers::encode");
  Array<Key> kmers;
  job.together([&] { kmers = canonical_kmers<Key>({support::to_device("kmers::codes", codes), k, sample_bits}); });
  Kokkos::Profiling::popRegion();
  Tally<Key> tally;
  tally.total = job.sum(static_cast<std::int64_t>(kmers.size()));
  support::with_tables(job, [&](auto tables) {
    tally.counted = tables.run([&](auto... where) { return hashgraph::count_by_key(where..., kmers); });
  });
  return tally;
}

/// Collective.
template <class Key>
void add_counts(Job const& job, Tally<Key> more, Tally<Key>& tally) {
  if (tally.total == 0) return std::swap(tally, more);
  tally.total += more.total;
  Counted<Key>& counted = tally.counted;
  job.together([&] {
    counted.keys = support::concatenated("kmers::counted", counted.keys, std::exchange(more.counted.keys, {}));
    counted.counts = support::concatenated("kmers::counted", counted.counts, std::exchange(more.counted.counts, {}));
  });
  support::with_tables(job, [&](auto tables) {
    auto const sums = tables.run([&](auto... where) {
      return hashgraph::reduce_by_key(where..., counted.keys, counted.counts, support::Plus{});
    });
    counted = {sums.keys, sums.values};
  });
}

/// Collective. Each round goes over the counts so far, so it has several bases for each of those. The first
/// goes on while a sample shows that most k-mers are new, since counting them would save no memory.
template <class Key>
void count_in_rounds(Job const& job, Job::Producers producers, std::function<void(Job::BlockSink const&)> const& read,
                     int k, Tally<Key>& tally) {
  constexpr std::size_t least_bases = std::size_t{1} << 23;
  constexpr std::size_t bases_a_kmer = 4;
  constexpr int sample_bits = 10;
  std::vector<Code> codes;
  auto const keep = [&](void const* data, std::size_t bytes) {
    codes.insert(codes.end(), static_cast<Code const*>(data), static_cast<Code const*>(data) + bytes);
  };
  auto const room_for = [&](auto const& counts) { return bases_a_kmer * job.max(counts.counted.keys.size()); };
  auto const end_round = [&](bool is_last) {
    Kokkos::Profiling::pushRegion("kmers::round");
    std::size_t const held = job.max(codes.size());
    std::size_t room = 0;
    // Those of one word are sampled sooner, and are nearly as many.
    if (!is_last && tally.total == 0)
      room = room_for(count_codes<Kmer<1>>(job, codes, std::min(k, 32), sample_bits)) << sample_bits;
    if (room > 2 * held) {
      room -= held;
    } else {
      auto more = count_codes<Key>(job, std::exchange(codes, {}), k, 0);
      add_counts(job, std::move(more), tally);
      room = room_for(tally);
    }
    Kokkos::Profiling::popRegion();
    return std::max(least_bases, room) / Job::max_block_bytes;
  };
  Kokkos::Profiling::pushRegion("kmers::read");
  job.deal_in_rounds(producers, read, keep, least_bases / Job::max_block_bytes, end_round);
  Kokkos::Profiling::popRegion();
}

} // namespace kmers
