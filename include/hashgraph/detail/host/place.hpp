// Placing keys into buckets on CPUs, after sampling them: one scatter into cache-sized pieces, straight into
// the final array, then a counting sort of each piece in the cache.
#pragma once

#include <hashgraph/detail/host/group.hpp>

#include <algorithm>
#include <cstdint>
#include <type_traits>
#include <utility>

namespace hashgraph::detail::host {

template <class Key, class Hasher>
std::uint32_t sampling_hash(Hasher const& hasher, Key const& key) {
  if constexpr (std::is_integral_v<Key> && sizeof(Key) == 8 && std::is_same_v<decltype(hasher.hash), Murmur3<Key>>) {
    // As good a sample for a quarter of the time.
    auto const bits = static_cast<std::uint64_t>(key);
    return avalanche(static_cast<std::uint32_t>(bits) + top_32_bits(bits) * 0x9e3779b9U + 1);
  } else {
    return static_cast<std::uint32_t>(hasher(key));
  }
  HASHGRAPH_UNREACHABLE;
}

/// Most blocks are passed over after one vectorised test.
template <class Key, class Hasher>
void sample_range(Sampler sampler, Hasher hasher, Key const* keys, Index begin, Index end) {
  constexpr Index block = 64;
  std::uint32_t hashes[block];
  for (; begin + block <= end; begin += block) {
    std::uint32_t least = sampler.mask;
    for (Index i = 0; i < block; ++i) hashes[i] = sampling_hash(hasher, keys[begin + i]);
    for (std::uint32_t const hash : hashes) least = min(least, hash & sampler.mask);
    if (least != 0) continue;
    for (std::uint32_t const hash : hashes) sampler.mark(hash);
  }
  for (; begin < end; ++begin) sampler.mark(sampling_hash(hasher, keys[begin]));
}

template <class Value, class Ctx, class Key, class Hasher>
Array<Counter> sample(Ctx const& ctx, Array<Key const> const& keys, BucketOf<Hasher> const& bucket_of,
                      Sampler sampler) {
  for_each_share(ctx, "hashgraph::estimate::mark", workers_for(ctx, keys.size), keys.size,
                 [&](Index /*worker*/, Index begin, Index end) {
                   sample_range(sampler, bucket_of.hasher, keys.data, begin, end);
                 });
  return {};
}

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
  RowsRef<Key, Value> items;
  std::uint32_t* buckets;
};

/// Sorts the items [begin, end) by bucket and writes the piece's offsets. Returns its longest bucket.
template <class Offset, class Key, class Value, class Hasher>
Index sort_piece(RowsRef<Key, Value> table, Index begin, Index end, BucketOf<Hasher> bucket_of, Index first_bucket,
                 Index buckets, Offset* offsets, PieceCopy<Key, Value> copy) {
  Index const size = end - begin;
  auto const first = static_cast<std::uint32_t>(first_bucket);
  Labels<Key, Value, BucketOf<Hasher>> const labels{{table.keys + begin, table.from(begin).values}, bucket_of};
  labels.in_blocks(true, 0, size, [&](RowsRef<Key const, Value const> in, Index length, std::uint32_t const* block) {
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
               [&](Index i, std::uint32_t /*bucket*/, Offset to) { table.copy(to, copy.items, i); });
  return longest;
}

template <class Ctx, class Key, class Value, class Hasher>
bool place(Ctx const& ctx, Rows<Key const, Value const> input, BucketOf<Hasher> bucket_of,
           Groups<Key, Value> const& table, Index long_bucket, Array<Counter> const& /*sample_counts*/) {
  OffsetsRef const offsets = table.starts;
  Index const size = input.size();
  Index const buckets = bucket_of.map.buckets;
  Index const workers = workers_for(ctx, size);
  BucketOf<Hasher> piece_of = bucket_of;
  piece_of.shift = piece_shift(size, buckets, item_bytes<Key, Value>, workers, ctx.options.local_bins);
  Index const width = two_to(piece_of.shift);
  Index const pieces = divide_up(buckets, width);
  auto const piece_starts = ctx.template allocate<Index>("hashgraph::build::pieces", pieces + 1);
  Index const* const starts = piece_starts.data;
  group(ctx, std::move(input), piece_of, Groups<Key, Value>{table.rows, pieces, as_offsets(piece_starts.data)});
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
  auto const copies = ctx.template allocate_rows<Key, Value>("hashgraph::build::piece", room.data[workers]);
  auto const copied_buckets = ctx.template allocate<std::uint32_t>("hashgraph::build::buckets", room.data[workers]);

  for_each(ctx, "hashgraph::build::sort_pieces", workers, [&](Index worker) {
    Index const at = room.data[worker];
    PieceCopy<Key, Value> const copy{copies.ref().from(at), copied_buckets.data + at};
    Index longest = 0;
    Index const last = first_piece(starts, pieces, workers, worker + 1);
    for (Index piece = first_piece(starts, pieces, workers, worker); piece < last; ++piece) {
      auto const sort = [&](auto* typed_offsets) {
        return sort_piece(table.rows, starts[piece], starts[piece + 1], bucket_of, piece * width,
                          min(width, buckets - piece * width), typed_offsets, copy);
      };
      longest = max(longest, offsets.wide ? sort(static_cast<Index*>(offsets.data))
                                          : sort(static_cast<std::uint32_t*>(offsets.data)));
    }
    room.data[worker] = longest;
  });
  ctx.fence();
  offsets.set(0, 0);
  return *std::max_element(room.data, room.data + workers) > long_bucket;
}

} // namespace hashgraph::detail::host
