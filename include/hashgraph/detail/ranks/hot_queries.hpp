// Finding the keys that a rank asks for very often, so that it sends one copy of each.
#pragma once

#include <hashgraph/detail/base/launch.hpp>
#include <hashgraph/detail/layout/murmur3.hpp>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace hashgraph::detail {

struct Sample {
  static constexpr Index none = -1;
  std::uint64_t hash = 0;
  Index row = none;
};

/// An open-addressed table of one sample for each hash that was drawn often; empty if there is none.
inline std::vector<Sample> frequent_samples(std::vector<Sample> samples) {
  constexpr std::ptrdiff_t often = 4;
  auto const by_hash = [](Sample const& a, Sample const& b) { return a.hash < b.hash; };
  std::sort(samples.begin(), samples.end(), by_hash);
  std::vector<Sample> frequent;
  for (auto run = samples.begin(); run != samples.end();) {
    auto const end = std::find_if(run, samples.end(), [&](Sample const& s) { return s.hash != run->hash; });
    if (end - run >= often) frequent.push_back(*run);
    run = end;
  }
  if (frequent.empty()) return {};
  std::vector<Sample> table(std::size_t{8} << log2_up(static_cast<Index>(frequent.size())));
  for (Sample const& sample : frequent) {
    auto slot = sample.hash % table.size();
    while (table[slot].row != Sample::none) slot = (slot + 1) % table.size();
    table[slot] = sample;
  }
  return table;
}

/// The query that asks on behalf of query i: itself, unless its key is hot.
template <class Key, class Hasher, class Equal>
struct LeaderOf {
  Key const* queries;
  Hasher hasher;
  Equal equal;
  Sample const* table;
  std::uint64_t mask;

  KOKKOS_INLINE_FUNCTION Index operator()(Index i) const {
    std::uint64_t const hash = hasher(queries[i]);
    for (std::uint64_t slot = hash & mask; table[slot].row != Sample::none; slot = (slot + 1) & mask) {
      if (table[slot].hash == hash && equal(queries[table[slot].row], queries[i])) return table[slot].row;
    }
    return i;
  }
};

/// Draws enough queries to catch any key that makes up a tenth of a rank's fair share. Waits for the instance.
template <class Ctx, class Key, class Hasher>
Array<Sample> find_hot_queries(Ctx const& ctx, Array<Key const> const& queries, Hasher const& hasher, int ranks) {
  Index const size = queries.size;
  Index const draws = min(size, max<Index>(512, Index{128} * ranks));
  auto const samples = ctx.template allocate<Sample>("hashgraph::route::samples", draws);
  Sample* const out = samples.data;
  Key const* const keys = queries.data;
  for_each(
      ctx, "hashgraph::route::sample", draws, KOKKOS_LAMBDA(Index i) {
        // Anywhere in its stretch, so that no periodic input hides from the sample.
        Index const begin = part_begin(size, draws, i);
        Index const row = begin + avalanche(static_cast<std::uint32_t>(i)) % (part_begin(size, draws, i + 1) - begin);
        store(out, i, Sample{hasher(keys[row]), row});
      });
  auto const table = frequent_samples(ctx.download(out, draws));
  return table.empty() ? Array<Sample>{} : ctx.upload("hashgraph::route::hot", table);
}

} // namespace hashgraph::detail
