// Counting the copies of a plain graph's own keys on CPUs. Equal keys share a bucket, so where buckets
// are short, comparing each key with its neighbours takes the place of a look-up.
#pragma once

#include <hashgraph/detail/host/pipeline.hpp>
#include <hashgraph/detail/host/workers.hpp>

namespace hashgraph::detail::host {

template <class Ctx, class Lookup, class Key>
void count_copies(Ctx const& ctx, Lookup const& lookup, Array<Key const> const& keys, CountAtFirstCopy sink) {
  constexpr Index block = 256;
  auto const& graph = lookup.main;
  Index const buckets = keys.size != 0 ? graph.map.buckets : 0;
  for_each(ctx, "hashgraph::distinct::find", divide_up(buckets, block), [&](Index part) {
    Index const first = part * block;
    Index const size = min(block, buckets - first);
    Index const begin = graph.offsets[first];
    Index const end = graph.offsets[first + size];
    if constexpr (compares_as_words<Lookup>) {
      // The comparisons reach past both ends.
      bool const inside = begin >= cpu::most_neighbours && end + 2 * cpu::most_neighbours <= keys.size;
      auto const* const offsets = static_cast<std::uint32_t const*>(graph.offsets.address(first));
      if (inside && !graph.offsets.wide && loops_for<Key>().count_copies(offsets, size, keys.data, sink.counts)) return;
    }
    probe_range(lookup, keys.data, Order::sorted, {begin, end}, sink);
  });
}

} // namespace hashgraph::detail::host
