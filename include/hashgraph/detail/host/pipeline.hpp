// Probing on one CPU thread, as a pipeline: hash a block, prefetch each query's offset and then its keys
// while earlier queries are answered, and compare a short bucket without branches.
#pragma once

#include <hashgraph/detail/host/labels.hpp>
#include <hashgraph/detail/layout/queries.hpp>
#include <hashgraph/hash.hpp>

#include <algorithm>
#include <cstdint>
#include <type_traits>

namespace hashgraph::detail::host {

template <class Key, class Equal>
inline constexpr bool
    compares_as_words = std::is_integral_v<Key> &&
                        (sizeof(Key) == 4 || sizeof(Key) == 8) && std::is_same_v<Equal, KeyEqual<Key>>;

/// Out of line, to keep the pipeline's loop small.
template <class Lookup>
[[gnu::noinline]] Match match_slowly(Lookup const& lookup, Index bucket, typename Lookup::Key const& key) {
  return lookup.in_bucket(bucket, key);
}

/// For 32-bit offsets. Compares eight keys, whatever the bucket's length; the array is padded for that.
template <bool Collapsed, class Lookup, class GraphRef, class Key>
[[gnu::always_inline]] inline Match match_words(Lookup const& lookup, GraphRef const& graph, Index bucket,
                                                Key const& key) {
  auto const* const offsets = static_cast<std::uint32_t const*>(graph.offsets.data);
  std::uint32_t const begin = offsets[bucket];
  std::uint32_t const length = offsets[bucket + 1] - begin;
  if (__builtin_expect(length > 8, 0)) return match_slowly(lookup, bucket, key);
  unsigned const hits = cpu::equal_mask(graph.keys + begin, key) & ((1U << length) - 1);
  if constexpr (Collapsed) {
    // A miss reads a run too, which the bit mask then discards.
    Index const hit = -Index{hits != 0};
    Index const entry = (Index{begin} + __builtin_ctz(hits | 256U)) & hit;
    Match const run = span(graph.runs, entry);
    return {run.first, run.count & hit};
  } else {
    return {Index{begin} + __builtin_ctz(hits | 256U), cpu::count_bits(hits)};
  }
}

inline constexpr Index probe_block = 1024;

/// Writes the buckets of `size` queries, and 0 up to `padded_size`. One copy serves every sink.
template <class Lookup, class Key, class Word>
[[gnu::noinline]] void find_buckets(Lookup const& lookup, Key const* queries, Index size, Index padded_size,
                                    Word* __restrict buckets) {
  auto const map = lookup.main.map;
  // A hash outside this rank's interval may use any bucket: no key there equals it.
  auto const last_bucket = static_cast<Word>(map.buckets - 1);
  hash_and_scale(lookup.hasher, map.range, queries, size, buckets);
  for (Index i = 0; i < size; ++i) buckets[i] = min<Word>(buckets[i] - map.first, last_bucket);
  std::fill(buckets + size, buckets + padded_size, 0);
}

enum class Compare { any, plain_words, collapsed_words };

template <Compare How, bool Prefetch, class Lookup, class Key, class Sink>
[[gnu::noinline]] Sink run_pipeline(Lookup const& lookup, Key const* queries, Index begin, Index end, Sink given) {
  constexpr Index distance = Prefetch ? 24 : 0;
  // Copies that no store in the loop can alias, with all that is known of them at compile time.
  Sink sink = given;
  auto graph = lookup.main;
  if (How != Compare::any) graph.offsets.wide = graph.runs.wide = false;
  bool const has_runs = How == Compare::any ? graph.collapsed() : How == Compare::collapsed_words;
  typename Lookup::Word buckets[probe_block + 2 * distance];
  for (Index first = begin; first < end; first += probe_block) {
    Index const size = min(probe_block, end - first);
    find_buckets(lookup, queries + first, min(size + 2 * distance, end - first), size + 2 * distance, +buckets);
    for (Index i = 0; i < size; ++i) {
      if constexpr (Prefetch) {
        cpu::prefetch(graph.offsets.address(static_cast<Index>(buckets[i + 2 * distance])));
        Index const entry = graph.offsets[static_cast<Index>(buckets[i + distance])];
        cpu::prefetch(graph.keys + entry);
        cpu::prefetch(graph.keys + entry + (How == Compare::any ? 1 : 7));
        if (has_runs) {
          cpu::prefetch(graph.runs.address(entry));
        } else if (Sink::reads_values) {
          cpu::prefetch(graph.values + entry);
          cpu::prefetch(graph.values + entry + 1);
        }
      }
      if constexpr (How == Compare::any) {
        sink(first + i, match_slowly(lookup, static_cast<Index>(buckets[i]), queries[first + i]));
      } else {
        sink(first + i, match_words<How == Compare::collapsed_words>(lookup, graph, static_cast<Index>(buckets[i]),
                                                                     queries[first + i]));
      }
    }
  }
  return sink;
}

/// Calls `sink(i, match)` for the queries [begin, end), in order, and returns the sink.
template <class Lookup, class Key, class Sink>
Sink probe_range(Lookup const& lookup, Key const* queries, Order order, Index begin, Index end, Sink sink) {
  auto const& graph = lookup.main;
  if (graph.size == 0) {
    for (Index i = begin; i < end; ++i) sink(i, Match{});
    return sink;
  }
  auto* run = &run_pipeline<Compare::any, true, Lookup, Key, Sink>;
  if constexpr (compares_as_words<Key, typename Lookup::Equal>) {
    constexpr Index cached_buckets = two_to(16);
    constexpr auto plain = Compare::plain_words;
    constexpr auto collapsed = Compare::collapsed_words;
    decltype(run) const runs[2][2] = {{&run_pipeline<plain, false>, &run_pipeline<plain, true>},
                                      {&run_pipeline<collapsed, false>, &run_pipeline<collapsed, true>}};
    if (!graph.offsets.wide && !graph.runs.wide)
      run = runs[graph.collapsed()][order != Order::sorted && graph.map.buckets > cached_buckets];
  }
  return run(lookup, queries, begin, end, sink);
}

} // namespace hashgraph::detail::host
