// The counting sort of one piece, by one CPU thread.
#pragma once

#include <hashgraph/detail/host/labels.hpp>
#include <hashgraph/detail/host/workers.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace hashgraph::detail::host {

/// With no more buckets than this and fewer keys, a piece is counted in 16 bits, which take half the cache.
inline constexpr Index short_piece = two_to(16);

template <class Key, class Value, class Hasher>
struct PieceSorter {
  RowsRef<Key, Value> table;
  OffsetsRef offsets;
  BucketOf<Hasher> bucket_of;
  // The worker's room.
  RowsRef<Key, Value> sorted;
  std::uint32_t* labels;
  std::uint16_t* short_counters;

  /// Sorts the items [begin, end) into `width` buckets from `first` on, and writes their starts. Returns the longest.
  Index operator()(Index begin, Index end, Index first, Index width) const {
    Index const buckets = min(width, bucket_of.map.buckets - first);
    if (offsets.wide) return sort_in(static_cast<Index*>(offsets.data) + first, begin, end, width, buckets);
    auto* const starts = static_cast<std::uint32_t*>(offsets.data) + first;
    if (end - begin >= short_piece || width > short_piece) return sort_in(starts, begin, end, width, buckets);

    auto* const short_labels = reinterpret_cast<std::uint16_t*>(labels);
    count(begin, end, width, buckets, short_labels, short_counters);
    Index const longest = cpu::chosen_loops()->scan(short_counters, buckets, static_cast<std::uint32_t>(begin), starts,
                                                    bucket_of.map.buckets > two_to(20));
    move(begin, end, short_labels, short_counters);
    return longest;
  }

  /// The offsets themselves serve as counters.
  template <class Offset>
  Index sort_in(Offset* starts, Index begin, Index end, Index width, Index buckets) const {
    count(begin, end, width, buckets, labels, starts);
    Offset longest = 0;
    Offset total = 0;
    for (Index bucket = 0; bucket < buckets; ++bucket) {
      longest = max(longest, starts[bucket]);
      total += std::exchange(starts[bucket], total);
    }
    move(begin, end, labels, starts);
    // Each start has become the next.
    for (Index bucket = buckets - 1; bucket > 0; --bucket)
      starts[bucket] = starts[bucket - 1] + static_cast<Offset>(begin);
    starts[0] = static_cast<Offset>(begin);
    return longest;
  }

  template <class Label, class Count>
  void count(Index begin, Index end, Index width, Index buckets, Label* out, Count* counters) const {
    std::fill_n(counters, buckets, 0);
    Labels<Key, Value, BucketOf<Hasher>>{{table.keys, table.values}, bucket_of}.in_blocks(
        begin, end, [&](RowsRef<Key const, Value const> in, Index size, std::uint32_t const* block) {
          auto const mask = static_cast<std::uint32_t>(width - 1);
          if constexpr (sizeof(Label) == 2) {
            cpu::chosen_loops()->narrow(block, size, mask, out);
          } else {
            for (Index i = 0; i < size; ++i) out[i] = block[i] & mask;
          }
          count_bins(in, out, size, counters);
          out += size;
        });
  }

  template <class Label, class Count>
  void move(Index begin, Index end, Label const* in_buckets, Count* counters) const {
    RowsRef<Key, Value> const piece = table.from(begin);
    RowsRef<Key, Value> const to = sorted;
    take_tickets(in_buckets, end - begin, counters, to,
                 [&](Index i, Index place) HASHGRAPH_INLINE_LAMBDA { to.copy(place, piece, i); });
    copy_rows(piece, to, end - begin);
  }
};

} // namespace hashgraph::detail::host
