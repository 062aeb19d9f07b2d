// Probing on CPUs, as a pipeline: hash a block, prefetch each query's offset and then its keys
// while earlier queries are answered, and compare a short bucket without branches.
#pragma once

#include <hashgraph/detail/labels_host.hpp>
#include <hashgraph/detail/lookup.hpp>
#include <hashgraph/hash.hpp>

#include <cstdint>
#include <type_traits>

namespace hashgraph::detail {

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
template <bool Collapsed, class Lookup, class Key>
[[gnu::always_inline]] inline Match match_words(Lookup const& lookup, std::uint32_t const* offsets, Key const* keys,
                                                std::uint32_t const* runs, Index bucket, Key const& key) {
  std::uint32_t const begin = offsets[bucket];
  std::uint32_t const length = offsets[bucket + 1] - begin;
  if (__builtin_expect(length > 8, 0)) return match_slowly(lookup, bucket, key);
  unsigned const hits = cpu::equal_mask(keys + begin, key) & ((1U << length) - 1);
  if constexpr (Collapsed) {
    // A miss reads a run too, which the bit mask then discards.
    Index const hit = -Index{hits != 0};
    Index const entry = (Index{begin} + __builtin_ctz(hits | 256U)) & hit;
    return {runs[entry], (runs[entry + 1] - runs[entry]) & hit};
  } else {
    return {Index{begin} + __builtin_ctz(hits | 256U), cpu::count_bits(hits)};
  }
}

/// Calls `sink(i, match_in(bucket, query))` for the queries [begin, end).
template <bool Prefetch, class Lookup, class MatchIn, class Sink>
[[gnu::always_inline]] inline void run_pipeline(Lookup const& lookup, Offsets offsets, Offsets runs,
                                                typename Lookup::Key const* queries, Index begin, Index end,
                                                MatchIn const& match_in, Sink& sink) {
  using Word = typename Lookup::Word;
  constexpr Index block = 1024;
  constexpr Index distance = Prefetch ? 24 : 0;
  auto const graph = lookup.main;
  auto const hasher = lookup.hasher;
  // A hash outside this rank's interval may use any bucket: no key there equals it.
  auto const last_bucket = static_cast<Word>(graph.map.buckets - 1);
  Word buckets[block + 2 * distance];
  for (Index first = begin; first < end; first += block) {
    Index const size = min(block, end - first);
    Index const hashed = min(size + 2 * distance, end - first);
    hash_and_scale(hasher, graph.map.range, queries + first, hashed, +buckets);
    for (Index i = 0; i < hashed; ++i) buckets[i] = min<Word>(buckets[i] - graph.map.first, last_bucket);
    for (Index i = hashed; i < size + 2 * distance; ++i) buckets[i] = 0;
    for (Index i = 0; i < size; ++i) {
      if constexpr (Prefetch) {
        cpu::prefetch(offsets.address(static_cast<Index>(buckets[i + 2 * distance])));
        Index const entry = offsets[static_cast<Index>(buckets[i + distance])];
        cpu::prefetch(graph.keys + entry);
        cpu::prefetch(graph.keys + entry + (compares_as_words<typename Lookup::Key, typename Lookup::Equal> ? 7 : 1));
        if (runs.data != nullptr) {
          cpu::prefetch(runs.address(entry));
        } else if (Sink::reads_values) {
          cpu::prefetch(graph.values + entry);
          cpu::prefetch(graph.values + entry + 1);
        }
      }
      sink(first + i, match_in(static_cast<Index>(buckets[i]), queries[first + i]));
    }
  }
}

template <bool Collapsed, bool Prefetch, class Lookup, class Sink>
[[gnu::noinline]] Sink probe_words(Lookup const& lookup, typename Lookup::Key const* queries, Index begin, Index end,
                                   Sink sink) {
  auto* const offsets = static_cast<std::uint32_t*>(lookup.main.offsets.data);
  auto* const runs = Collapsed ? static_cast<std::uint32_t*>(lookup.main.runs.data) : nullptr;
  auto const* const keys = lookup.main.keys;
  auto const match_in = [&](Index bucket, typename Lookup::Key const& key) {
    return match_words<Collapsed>(lookup, offsets, keys, runs, bucket, key);
  };
  Sink mine = sink; // which no store in the loop can alias
  run_pipeline<Prefetch>(lookup, {offsets, false}, {runs, false}, queries, begin, end, match_in, mine);
  return mine;
}

/// Calls `sink(i, match)` for the queries [begin, end), in order, and returns the sink.
/// `ordered` says that the queries come by hash, so that the table is read as a stream.
template <class Lookup, class Sink>
Sink probe_range(Lookup const& lookup, typename Lookup::Key const* queries, Index begin, Index end, bool ordered,
                 Sink sink) {
  auto const& graph = lookup.main;
  if (graph.size == 0) {
    for (Index i = begin; i < end; ++i) sink(i, Match{});
    return sink;
  }
  if constexpr (compares_as_words<typename Lookup::Key, typename Lookup::Equal>) {
    if (!graph.offsets.wide && !graph.runs.wide) {
      constexpr Index cached_buckets = two_to(16);
      bool const prefetch = !ordered && graph.map.buckets > cached_buckets;
      auto const run =
          graph.collapsed()
              ? (prefetch ? probe_words<true, true, Lookup, Sink> : probe_words<true, false, Lookup, Sink>)
              : (prefetch ? probe_words<false, true, Lookup, Sink> : probe_words<false, false, Lookup, Sink>);
      return run(lookup, queries, begin, end, sink);
    }
  }
  auto const match_in = [&lookup](Index bucket, auto const& key) { return match_slowly(lookup, bucket, key); };
  run_pipeline<true>(lookup, graph.offsets, graph.runs, queries, begin, end, match_in, sink);
  return sink;
}

} // namespace hashgraph::detail
