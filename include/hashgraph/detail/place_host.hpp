// Placing keys into buckets on CPUs: one scatter into cache-sized pieces, straight into the final
// array, then a counting sort of each piece in the cache.
#pragma once

#include <hashgraph/detail/bucket_map.hpp>
#include <hashgraph/detail/group_host.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace hashgraph::detail {

/// A piece has 2^shift buckets.
inline int piece_shift(Index size, Index buckets, Index bytes_each, Index workers, Index wanted_pieces) {
  // A piece, its copy and its offsets share the second-level cache; so do the scatter's combiners.
  constexpr Index piece_bytes = two_to(18);
  constexpr Index max_pieces = 4096;
  if (wanted_pieces == 0) {
    Index const for_cache = divide_up(size * (bytes_each + 2) + buckets * 2, piece_bytes);
    wanted_pieces = min(max(for_cache, workers == 1 ? 1 : 4 * workers), max_pieces);
  }
  return min(log2_up(divide_up(buckets, wanted_pieces)), 31);
}

/// A worker's room for one piece.
template <class Key, class Value>
struct PieceCopy {
  Items<Key, Value> items;
  std::uint32_t* buckets;
};

/// Sorts the items [begin, end) by bucket and writes the piece's offsets. Returns its longest bucket.
template <class Offset, class Key, class Value, class Hasher>
Index sort_piece(Items<Key, Value> table, Index begin, Index end, BucketOf<Hasher> bucket_of, Index first_bucket,
                 Index buckets, Offset* offsets, PieceCopy<Key, Value> copy) {
  Index const size = end - begin;
  auto const first = static_cast<std::uint32_t>(first_bucket);
  Labels<Key, Value, BucketOf<Hasher>> const labels{{table.keys + begin, table.from(begin).values}, bucket_of};
  labels.in_blocks(true, 0, size, [&](Items<Key const, Value const> in, Index length, std::uint32_t const* block) {
    Index const at = in.keys - labels.in.keys;
    std::uninitialized_copy_n(in.keys, length, copy.items.keys + at);
    if constexpr (has_values<Value>) std::uninitialized_copy_n(in.values, length, copy.items.values + at);
    for (Index i = 0; i < length; ++i) copy.buckets[at + i] = block[i] - first;
  });

  // Each bucket's start is written one place late, where filling the bucket turns it into its end.
  Offset* const ends = offsets + first_bucket + 1;
  std::fill_n(ends, buckets, 0);
  count_bins(copy.buckets, size, ends);
  Offset longest = 0;
  for (Index bucket = 0; bucket < buckets; ++bucket) longest = max(longest, ends[bucket]);
  cpu::running_sums(ends, buckets, static_cast<Offset>(begin));
  take_tickets(copy.buckets, size, ends,
               [&](Index i, std::uint32_t /*bucket*/, Offset place) { table.copy(place, copy.items, i); });
  return longest;
}

/// Fills `out` and `offsets`, and returns the length of the longest bucket.
template <class Ctx, class Key, class Value, class Hasher>
Index place_on_host(Ctx const& ctx, Input<Key, Value> input, BucketOf<Hasher> bucket_of, Items<Key, Value> out,
                    Offsets offsets) {
  Index const size = input.size();
  Index const buckets = bucket_of.map.buckets;
  Index const workers = workers_for(ctx, size);
  BucketOf<Hasher> piece_of = bucket_of;
  piece_of.shift = piece_shift(size, buckets, item_bytes<Key, Value>, workers, ctx.options.local_bins);
  Index const width = two_to(piece_of.shift);
  Index const pieces = divide_up(buckets, width);
  auto const piece_starts = ctx.template allocate<Index>("hashgraph::build::pieces", pieces + 1);
  Index const* const starts = piece_starts.data;
  group_on_host(ctx, std::move(input), piece_of, pieces, out, as_offsets(piece_starts.data));
  ctx.fence();

  // Each worker gets room for its own largest piece, so a hot key costs its memory once.
  auto const room = ctx.template allocate<Index>("hashgraph::build::room", workers + 1);
  room.data[0] = 0;
  for (Index worker = 0; worker < workers; ++worker) {
    Index largest = 0;
    Index const last = first_piece(starts, pieces, workers, worker + 1);
    for (Index piece = first_piece(starts, pieces, workers, worker); piece < last; ++piece) {
      largest = max(largest, starts[piece + 1] - starts[piece]);
    }
    room.data[worker + 1] = room.data[worker] + padded<char>(largest);
  }
  auto const copies = ctx.template allocate_columns<Key, Value>("hashgraph::build::piece", room.data[workers]);
  auto const copied_buckets = ctx.template allocate<std::uint32_t>("hashgraph::build::buckets", room.data[workers]);

  for_each(ctx, "hashgraph::build::sort_pieces", workers, [&](Index worker) {
    Index const at = room.data[worker];
    PieceCopy<Key, Value> const copy{copies.items().from(at), copied_buckets.data + at};
    Index longest = 0;
    Index const last = first_piece(starts, pieces, workers, worker + 1);
    for (Index piece = first_piece(starts, pieces, workers, worker); piece < last; ++piece) {
      auto const sort = [&](auto* typed_offsets) {
        return sort_piece(out, starts[piece], starts[piece + 1], bucket_of, piece * width,
                          min(width, buckets - piece * width), typed_offsets, copy);
      };
      longest = max(longest, offsets.wide ? sort(static_cast<Index*>(offsets.data))
                                          : sort(static_cast<std::uint32_t*>(offsets.data)));
    }
    room.data[worker] = longest;
  });
  ctx.fence();
  offsets.set(0, 0);
  return *std::max_element(room.data, room.data + workers);
}

} // namespace hashgraph::detail
