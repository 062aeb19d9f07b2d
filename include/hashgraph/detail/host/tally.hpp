// Counting the copies of each key on CPUs, piece by piece, in a small open-addressed table.
#pragma once

#include <hashgraph/detail/host/labels.hpp>
#include <hashgraph/detail/host/workers.hpp>

#include <cstring>

namespace hashgraph::detail::host {

template <class Key>
struct TallySlot {
  Key key;
  Index count; ///< 0 while the slot is free.
};

/// Probing never wraps, so keys of one hash come out in the order in which they first came in.
template <class Key, class Hasher, class Equal>
struct Tally {
  Hasher hasher;
  Equal equal;
  TallySlot<Key>* slots; ///< `homes + capacity` of them, all free between pieces.
  Index homes;           ///< A power of two.
  Index capacity;

  /// Writes the different keys of [begin, end) to `out` and returns their number, or -1 if they
  /// exceed the capacity. Without weights, each key counts once.
  Index operator()(RowsRef<Key const, Index const> in, Index begin, Index end, RowsRef<Key, Index> out) const {
    Index found = 0;
    typename Hasher::Word homes_of[hash_block];
    auto const mask = static_cast<typename Hasher::Word>(homes - 1);
    for (Index first = begin; first < end; first += hash_block) {
      Index const size = min(hash_block, end - first);
      for (Index i = 0; i < size; ++i) homes_of[i] = hasher(in.keys[first + i]) & mask;

      for (Index i = 0; i < size; ++i) {
        Key const& key = in.keys[first + i];
        TallySlot<Key>* slot = slots + homes_of[i];
        while (slot->count != 0 && !equal(slot->key, key)) ++slot;
        if (slot->count == 0) {
          if (++found > capacity) return -1;
          store(&slot->key, 0, key);
        }
        slot->count += in.values != nullptr ? in.values[first + i] : 1;
      }
    }
    // Without a branch: a free slot is copied too, and then overwritten.
    TallySlot<Key>* slot = slots;
    for (Index written = 0; written < found; ++slot) {
      std::memcpy(static_cast<void*>(out.keys + written), &slot->key, sizeof(Key));
      out.values[written] = slot->count;
      written += slot->count != 0 ? 1 : 0;
      slot->count = 0;
    }
    return found;
  }
};

/// Each piece's different keys with their counts. `expected` for a piece is a guess; a low one costs a retry.
template <class Ctx, class Key, class Hasher, class Equal>
Rows<Key, Index> tally_pieces(Ctx const& ctx, RowsRef<Key const, Index const> in, Array<Index> const& piece_starts,
                              Hasher const& hasher, Equal const& equal, Index expected) {
  Index const capacity = max<Index>(expected, 16);
  Index const* const starts = piece_starts.data;
  Index const pieces = piece_starts.size - 1;
  Index const workers = min(workers_for(ctx, starts[pieces]), pieces);
  // A sparser table mispredicts less, and is worth clearing where each key comes many times.
  Index const sparseness = min<Index>(max<Index>(starts[pieces] / (4 * pieces * capacity), 2), 6);
  Index const homes = two_to(min(log2_up(sparseness * capacity), 32));
  Index const row = padded<TallySlot<Key>>(homes + capacity);
  auto slots = ctx.template allocate<TallySlot<Key>>("hashgraph::tally::slots", workers * row);
  auto lists =
      ctx.template allocate_rows<Key, Index>("hashgraph::tally::lists", min(pieces * capacity, starts[pieces]));
  // A worker's lists follow one another, from a place that the workers before it cannot reach.
  auto const spans = ctx.template allocate<Kokkos::pair<Index, Index>>("hashgraph::tally::spans", workers);
  for_each(ctx, "hashgraph::tally::count", workers, [&](Index worker) {
    Tally<Key, Hasher, Equal> const count_piece{hasher, equal, slots.data + worker * row, homes, capacity};
    for (Index i = 0; i < row; ++i) count_piece.slots[i].count = 0;
    Index const first = first_piece(starts, pieces, workers, worker);
    Index const last = first_piece(starts, pieces, workers, worker + 1);
    Index begin = 0;
    for (Index piece = 0; piece < first; ++piece) begin += min(capacity, starts[piece + 1] - starts[piece]);
    Index end = begin;
    for (Index piece = first; piece < last && end >= 0; ++piece) {
      Index const found = count_piece(in, starts[piece], starts[piece + 1], lists.ref().from(end));
      end = found < 0 ? -1 : end + found;
    }
    store(spans.data, worker, {begin, end});
  });
  ctx.fence();

  Index total = 0;
  for (Index worker = 0; worker < workers; ++worker) {
    if (spans.data[worker].second < 0) {
      slots = {};
      lists = {};
      return tally_pieces(ctx, in, piece_starts, hasher, equal, 4 * capacity);
    }
    total += spans.data[worker].second - spans.data[worker].first;
  }
  auto joined = ctx.template allocate_rows<Key, Index>("hashgraph::tally::joined", total);
  for_each(ctx, "hashgraph::tally::join", workers, [&](Index worker) {
    Index to = 0;
    for (Index before = 0; before < worker; ++before) to += spans.data[before].second - spans.data[before].first;
    for (Index i = spans.data[worker].first; i < spans.data[worker].second; ++i) {
      joined.ref().copy(to++, lists.ref(), i);
    }
  });
  ctx.fence();
  return joined;
}

} // namespace hashgraph::detail::host
