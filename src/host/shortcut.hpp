// The lines of a collapsed graph's shortcut: writing them, and looking a key up in one.
#pragma once

#include "instruction_sets.hpp"

#include <algorithm>

namespace hashgraph::detail::host::cpu {

/// The count of a query that a first, short look has not answered. No table of 32-bit offsets has it.
inline constexpr std::uint32_t undecided = UINT32_MAX;

/// The keys from the start of a line's buckets on, and the starts of their runs. Keys of later buckets fill it up,
/// which does no harm. A query that is not among the keys gets the run after the last: of no values, or `undecided` of
/// them.
template <class Word>
struct alignas(cache_line) Line {
  static constexpr int size = sizeof(Word) == 4 ? 7 : 4;
  Word keys[size];
  std::uint32_t runs[size + 2];
};

template <class Set, class Word>
[[gnu::always_inline]] inline void write_shortcut(WordGraph const& graph, Index begin, Index end, Byte* lines) {
  constexpr Index size = Line<Word>::size;
  Index const entries = graph.offsets[graph.buckets];
  for (Index i = begin; i < end; ++i) {
    Index const first = graph.offsets[i << graph.shortcut.shift];
    Index const held = graph.offsets[min((i + 1) << graph.shortcut.shift, graph.buckets)] - first;
    Line<Word>& line = reinterpret_cast<Line<Word>*>(lines)[i];
    if (first + size <= entries) {
      std::memcpy(line.keys, graph.keys + first * bytes_of<Word>, sizeof(line.keys));
      std::memcpy(line.runs, graph.runs + first, (size + 1) * sizeof(std::uint32_t));
    } else {
      for (Index k = 0; k < size; ++k) line.keys[k] = word_at<Word>(graph.keys, min(first + k, entries - 1));
      for (Index k = 0; k <= size; ++k) line.runs[k] = graph.runs[min(first + k, entries)];
    }
    line.runs[size + 1] = line.runs[size] + (held > size ? undecided : 0);
  }
}

/// Leaves over the queries that are not in their line, if that does not hold all keys of its buckets.
template <class Set, class Word, bool WantsFirsts>
[[gnu::always_inline]] inline void match_by_shortcut(WordGraph const graph, void const* queries, Index size,
                                                     Block& block) {
  auto const* const lines = reinterpret_cast<Line<Word> const*>(graph.shortcut.lines);
  // Far enough that several misses are on their way even if few queries miss.
  constexpr Index distance = 128;
  alignas(cache_line) std::uint32_t numbers[probe_block + distance];
  for (Index i = 0; i < size; ++i) numbers[i] = block.buckets[i] >> graph.shortcut.shift;
  auto const match = [&](Index i) HASHGRAPH_INLINE_LAMBDA {
    Line<Word> const& line = lines[numbers[i]];
    unsigned const hits = Set::equal_in_32_bytes(line.keys, word_at<Word>(queries, i));
    std::uint32_t const* const run = line.runs + __builtin_ctz(hits | 1U << Line<Word>::size);
    if (WantsFirsts) block.firsts[i] = run[0];
    block.counts[i] = run[1] - run[0];
  };
  auto const read_ahead = [&](Index i)
                              HASHGRAPH_INLINE_LAMBDA { prefetch_far_ahead(static_cast<Word const*>(queries) + i); };
  if (graph.beyond_cache) {
    std::fill_n(numbers + size, distance, 0);
    for (Index i = 0; i < distance; ++i) prefetch(lines + numbers[i]);
    in_eights(size, read_ahead, [&](Index i) HASHGRAPH_INLINE_LAMBDA {
      prefetch(lines + numbers[i + distance]);
      match(i);
    });
  } else {
    in_eights(size, read_ahead, match);
  }
  for (Index i = 0; WantsFirsts && i < size; ++i) block.firsts[i] &= -std::uint32_t{block.counts[i] != 0};
  std::fill(block.counts + size, block.counts + round_up(size, 64), 0);
  for (Index first = 0; first < size; first += 64) {
    std::uint64_t mask = 0;
    for (unsigned i = 0; i < 64; i += 8)
      mask |= std::uint64_t{Set::equal_mask(block.counts + first + i, undecided)} << i;
    for (; mask != 0; mask &= mask - 1)
      block.left_over[block.left_over_size++] = static_cast<std::uint16_t>(first + __builtin_ctzll(mask));
  }
}

} // namespace hashgraph::detail::host::cpu
