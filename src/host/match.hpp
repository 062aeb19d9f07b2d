// Matching a block of queries against buckets of words, without a branch that depends on a key.
#pragma once

#include "instruction_sets.hpp"

#include <algorithm>

namespace hashgraph::detail::host::cpu {

/// Compares eight keys, whatever the bucket's length; the arrays are padded for that.
template <class Set, class Word, bool Collapsed, bool WantsFirsts>
[[gnu::always_inline]] inline void match_one(WordGraph const& graph, void const* queries, Index i, Block& block) {
  std::uint32_t const* const bucket = graph.offsets + block.buckets[i];
  std::uint32_t const begin = bucket[0];
  std::uint32_t const length = bucket[1] - begin;
  if (__builtin_expect(length > 8, 0)) {
    block.left_over[block.left_over_size++] = static_cast<std::uint16_t>(i);
    return;
  }
  unsigned const hits =
      Set::equal_mask(graph.keys + begin * sizeof(Word), word_at<Word>(queries, i)) & ~(~0U << length);
  Index const entry = Index{begin} + static_cast<unsigned>(__builtin_ctz(hits | 256U));
  if (Collapsed) {
    // A miss reads a run too, which the mask then discards.
    std::uint32_t const* const run = graph.runs + entry;
    std::uint32_t const hit = -std::uint32_t{hits != 0};
    if (WantsFirsts) block.firsts[i] = run[0] & hit;
    block.counts[i] = (run[1] - run[0]) & hit;
  } else {
    if (WantsFirsts) block.firsts[i] = static_cast<std::uint32_t>(entry) & -std::uint32_t{hits != 0};
    block.counts[i] = Set::count_bits(hits);
  }
}

/// Part of an array, to be prefetched into the second-level cache in the course of a block.
struct Stream {
  char const* next;
  Index stride;

  Stream(void const* array, Match items, Index item_bytes)
      : next(static_cast<char const*>(array) + items.first * item_bytes),
        stride(min<Index>(items.count * item_bytes / (probe_block / 4), cache_line)) {}

  /// After every four queries.
  [[gnu::always_inline]] void step() {
    __builtin_prefetch(next, 0, 2);
    next += stride;
  }
};

/// Queries that are grouped by hash meet one range of buckets at a time. Reading the next range as a stream costs far
/// less than the misses of the first queries there. Returns the buckets to read now.
template <class Word>
[[gnu::always_inline]] inline Match buckets_ahead(Index buckets, Index size, Block& block) {
  constexpr Index cached_buckets = two_to(17);
  std::uint32_t lowest = UINT32_MAX;
  std::uint32_t highest = 0;
  for (Index i = 0; i < size; ++i) lowest = min(lowest, block.buckets[i]);
  for (Index i = 0; i < size; ++i) highest = max(highest, block.buckets[i]);
  Index const width = highest - lowest;
  if (width > cached_buckets) {
    block.missed_up_to = max_index;
    return {};
  }
  if (highest > block.read_up_to + width / 8 || block.missed_up_to == max_index) block.missed_up_to = highest;
  if (lowest >= block.missed_up_to) block.missed_up_to = 0;
  Index const end = min(highest + width, buckets);
  Index const first = min(max<Index>(block.read_up_to, highest), end);
  block.read_up_to = min(first + size * cache_line / (4 * bytes_of<Word>), end);
  return {first, block.read_up_to - first};
}

template <class Set, class Word, bool Collapsed, bool WantsFirsts>
[[gnu::always_inline]] inline void match_as(WordGraph const graph, void const* queries, Index size, Block& block) {
  auto const match = [&](Index i) HASHGRAPH_INLINE_LAMBDA {
    match_one<Set, Word, Collapsed, WantsFirsts>(graph, queries, i, block);
  };
  auto const* const next_queries = static_cast<char const*>(queries) + size * bytes_of<Word>;
  auto const in_fours = [&](auto const& before, auto const& body) HASHGRAPH_INLINE_LAMBDA {
    Index i = 0;
    for (; i + 4 <= size; i += 4) {
      __builtin_prefetch(next_queries + i * bytes_of<Word>, 0, 2);
      before(), body(i), body(i + 1), body(i + 2), body(i + 3);
    }
    for (; i < size; ++i) match(i);
  };
  if (!graph.beyond_cache) return in_fours([] {}, match);

  Match const ahead = buckets_ahead<Word>(graph.buckets, size, block);
  Match const entries{graph.offsets[ahead.first], ahead.count * graph.offsets[graph.buckets] / graph.buckets};
  Stream offsets(graph.offsets, ahead, 4);
  Stream keys(graph.keys, entries, sizeof(Word));
  Stream beside(Collapsed ? graph.runs : graph.values, entries, Collapsed ? 4 : graph.value_bytes);
  auto const stream = [&]() HASHGRAPH_INLINE_LAMBDA {
    offsets.step();
    keys.step();
    if (Collapsed || WantsFirsts) beside.step();
  };
  if (block.missed_up_to == 0) return in_fours(stream, match);

  // A pipeline: a query's offset and then its keys are prefetched while earlier queries are answered.
  auto const prefetch_keys = [&](Index i) HASHGRAPH_INLINE_LAMBDA {
    Index const entry = graph.offsets[block.buckets[i]];
    prefetch(graph.keys + entry * bytes_of<Word>);
    prefetch(graph.keys + (entry + 7) * bytes_of<Word>);
    if (Collapsed) prefetch(graph.runs + entry);
  };
  std::fill_n(block.buckets + size, 2 * prefetch_distance, 0);
  for (Index i = 0; i < 2 * prefetch_distance; ++i) prefetch(graph.offsets + block.buckets[i]);
  for (Index i = 0; i < prefetch_distance; ++i) prefetch_keys(i);
  in_fours(stream, [&](Index i) HASHGRAPH_INLINE_LAMBDA {
    prefetch(graph.offsets + block.buckets[i + 2 * prefetch_distance]);
    prefetch_keys(i + prefetch_distance);
    match(i);
  });
}

template <class Set, class Word>
[[gnu::always_inline]] inline void match(WordGraph const& graph, void const* queries, Index size, Block& block) {
  block.left_over_size = 0;
  if (graph.runs != nullptr && graph.wants_firsts) return match_as<Set, Word, true, true>(graph, queries, size, block);
  if (graph.runs != nullptr) return match_as<Set, Word, true, false>(graph, queries, size, block);
  if (graph.wants_firsts) return match_as<Set, Word, false, true>(graph, queries, size, block);
  match_as<Set, Word, false, false>(graph, queries, size, block);
}

} // namespace hashgraph::detail::host::cpu
