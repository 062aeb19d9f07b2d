// Probing on one CPU thread, a block at a time: hash the queries, find their matches while
// prefetching for later ones, and hand the matches to the sink.
#pragma once

#include <hashgraph/detail/host/labels.hpp>
#include <hashgraph/detail/layout/queries.hpp>

#include <algorithm>
#include <cstdint>
#include <type_traits>

namespace hashgraph::detail::host {

inline constexpr Index probe_block = 512;

/// For any key and any graph.
template <class Lookup, class Key>
void match_one_by_one(Lookup const& lookup, Key const* queries, Index size, Match* matches) {
  constexpr Index distance = cpu::prefetch_distance;
  auto const graph = lookup.main;
  Index buckets[probe_block];
  for (Index i = 0; i < size + 2 * distance; ++i) {
    if (i < size) {
      buckets[i] = static_cast<Index>(graph.map(lookup.hasher(queries[i])));
      cpu::prefetch(graph.offsets.address(buckets[i]));
    }
    if (Index const j = i - distance; j >= 0 && j < size) {
      Index const entry = graph.offsets[buckets[j]];
      cpu::prefetch(graph.keys + entry);
      cpu::prefetch(graph.keys + entry + 1);
      if (graph.collapsed()) cpu::prefetch(graph.runs.address(entry));
    }
    if (Index const j = i - 2 * distance; j >= 0) matches[j] = lookup.in_bucket(buckets[j], queries[j]);
  }
}

/// One copy serves every sink.
template <class Lookup, class Key>
[[gnu::noinline]] void match_block(Lookup const& lookup, Key const* queries, Index size, bool beyond_cache,
                                   Match* matches) {
  auto const& graph = lookup.main;
  if (graph.size == 0) return std::fill(matches, matches + size, Match{});
  if constexpr (is_word<Key> && std::is_same_v<typename Lookup::Equal, KeyEqual<Key>>) {
    if (!graph.offsets.wide && !graph.runs.wide && graph.map.buckets <= UINT32_MAX) {
      alignas(cpu::cache_line) std::uint32_t buckets[probe_block + 2 * cpu::prefetch_distance];
      hash_keys(lookup.hasher, queries, size, +buckets);
      cpu::chosen_loops()->to_bins(buckets, size, {static_cast<std::uint32_t>(graph.map.buckets)}, 0);
      std::fill_n(buckets + size, 2 * cpu::prefetch_distance, 0);
      cpu::WordGraph const words{static_cast<std::uint32_t const*>(graph.offsets.data), graph.keys,
                                 static_cast<std::uint32_t const*>(graph.runs.data), beyond_cache};
      if (!loops_for<Key>().match(words, queries, buckets, size, matches)) return;
      for (Index i = 0; i < size; ++i) {
        if (matches[i].count < 0) matches[i] = lookup.in_bucket(buckets[i], queries[i]);
      }
      return;
    }
  }
  match_one_by_one(lookup, queries, size, matches);
}

/// Calls `sink(i, match)` for the queries [begin, end), in order, and returns the sink.
template <class Lookup, class Key, class Sink>
Sink probe_range(Lookup const& lookup, Key const* queries, Order order, Index begin, Index end, Sink const& given) {
  constexpr Index cached_buckets = two_to(16);
  bool const beyond_cache = order != Order::sorted && lookup.main.map.buckets > cached_buckets;
  auto const values = lookup.values();
  Sink sink = given; // which no store in the loop can alias
  Match matches[probe_block];
  for (Index first = begin; first < end; first += probe_block) {
    Index const size = min(probe_block, end - first);
    match_block(lookup, queries + first, size, beyond_cache, +matches);
    Index const to_prefetch = Sink::reads_values && beyond_cache ? size - cpu::prefetch_distance : 0;
    cpu::in_eights(
        size, [&](Index i) HASHGRAPH_INLINE_LAMBDA { cpu::prefetch_far_ahead(queries + first + i); },
        [&](Index i) HASHGRAPH_INLINE_LAMBDA {
          if (Sink::reads_values && i < to_prefetch) cpu::prefetch(values.of(matches[i + cpu::prefetch_distance]));
          sink(first + i, matches[i]);
        });
  }
  return sink;
}

} // namespace hashgraph::detail::host
