// Folding the values of each key on CPUs, piece by piece, in the cache.
#pragma once

#include <hashgraph/detail/host/labels.hpp>
#include <hashgraph/detail/host/workers.hpp>
#include <hashgraph/detail/layout/folding.hpp>

#include <algorithm>
#include <cstdint>
#include <type_traits>

namespace hashgraph::detail::host {

/// A list of keys as they first came in, each with its fold, and an open-addressed index to it.
/// A slot is so small that the index can be sparse, and its branches predictable.
template <class Slot, class Key, class Result, class Folding>
struct Tally {
  Folding folding;
  Slot* slots; ///< 2^bits of them: a place in the list plus one, or 0.
  int bits;
  RowsRef<Key, Result> list;
  Index room;
  Index size = 0;

  /// Returns the size, which exceeds the room if keys were dropped.
  template <class Value>
  Index add(RowsRef<Key const, Value const> rows, Index count) {
    Tally mine = *this; // which no store in the loop can alias
    alignas(cpu::cache_line) std::uint32_t hashes[hash_block];
    for (Index first = 0; first < count && mine.size <= room; first += hash_block) {
      auto const in = rows.from(first);
      Index const length = min(hash_block, count - first);
      hash_keys(folding.hasher, in.keys, length, +hashes);
      for_each_row(in, length,
                   [&](Index i) HASHGRAPH_INLINE_LAMBDA { mine.add(hashes[i], in.keys[i], weight(in.values, i)); });
    }
    return size = mine.size;
  }

  [[gnu::always_inline]] void add(std::uint32_t hash, Key const& key, Result const& value) {
    // The hashes of a piece agree in their top bits.
    for (std::uint32_t slot = hash * 0x9e3779b1U >> (32 - bits);; slot = (slot + 1) & (UINT32_MAX >> (32 - bits))) {
      Index const place = Index{slots[slot]} - 1;
      if (__builtin_expect(place < 0, 0)) {
        if (size++ >= room) return;
        slots[slot] = static_cast<Slot>(size);
        store(list.keys, size - 1, key);
        return store(list.values, size - 1, value);
      }
      if (__builtin_expect(folding.equal(list.keys[place], key), 1))
        return store(list.values, place, combined<Result>(folding.operation, list.values[place], value));
    }
  }
};

/// Each piece's different keys with their folds.
template <class Key, class Result>
struct Lists {
  Rows<Key, Result> rows;
  Array<Match> spans; ///< Of each piece in the rows, with gaps between them.
};

/// Adds the rows of each piece to its list, if there is one yet. `capacity` is a guess at the length of
/// the longest list; a low one is raised, and costs a retry.
template <class Ctx, class Folding, class Key, class Value, class Result>
Lists<Key, Result> tally_pieces(Ctx const& ctx, Folding const& folding, Lists<Key, Result> const& before,
                                RowsRef<Key const, Value const> in, Array<Index> const& piece_starts, Index& capacity) {
  Index const* const starts = piece_starts.data;
  Index const pieces = piece_starts.size - 1;
  Index const workers = min(workers_for(ctx, starts[pieces]), pieces);
  auto const old_span = [&](Index piece) { return before.spans.size != 0 ? before.spans.data[piece] : Match{}; };
  auto const old_rows = before.rows.as_const().ref();
  auto const rows_of = [&](Index piece) { return old_span(piece).count + starts[piece + 1] - starts[piece]; };
  // A sparser index is worth clearing where each key comes many times.
  auto const bits_for = [&](Index rows) {
    Index const room = min(capacity, rows);
    return min(log2_up(max(4 * room + 2, min(min(rows, 32 * room), two_to(17)))), 32);
  };
  for (;; capacity *= 4) {
    if (capacity >= UINT32_MAX) fail("too many different keys share a piece; raise local_bins or mend the hash");
    Lists<Key, Result> lists{{}, ctx.template allocate<Match>("hashgraph::tally::spans", pieces)};
    Match* const spans = lists.spans.data;
    Index total = 0;
    Index most_rows = 0;
    for (Index piece = 0; piece < pieces; total += spans[piece++].count) {
      spans[piece] = {total, min(capacity, rows_of(piece))};
      most_rows = max(most_rows, rows_of(piece));
    }
    lists.rows = ctx.template allocate_rows<Key, Result>("hashgraph::tally::lists", total);
    Index const row = padded<Place>(two_to(bits_for(most_rows)));
    auto const slots = ctx.template allocate<Place>("hashgraph::tally::slots", workers * row);
    Index const overflows = sum(ctx, "hashgraph::tally::count", workers, [&](Index worker) {
      Index const last = first_piece(starts, pieces, workers, worker + 1);
      for (Index piece = first_piece(starts, pieces, workers, worker); piece < last; ++piece) {
        Match const old = old_span(piece);
        auto const fill = [&](auto* index) {
          Tally<std::remove_pointer_t<decltype(index)>, Key, Result, Folding> tally{
              folding, index, bits_for(rows_of(piece)), lists.rows.ref().from(spans[piece].first), spans[piece].count};
          std::fill_n(index, two_to(tally.bits), 0);
          tally.add(old_rows.from(old.first), old.count);
          spans[piece].count = tally.add(in.from(starts[piece]), starts[piece + 1] - starts[piece]);
          return spans[piece].count <= tally.room;
        };
        Place* const mine = slots.data + worker * row;
        if (!(spans[piece].count <= UINT16_MAX ? fill(reinterpret_cast<std::uint16_t*>(mine)) : fill(mine))) return 1;
      }
      return 0;
    });
    if (overflows == 0) return lists;
  }
}

/// Writes the lists one after another.
template <class Ctx, class Key, class Result>
void join_lists(Ctx const& ctx, Lists<Key, Result> const& lists, AllocateRows<Key, Result> allocate) {
  Match const* const spans = lists.spans.data;
  auto const starts = ctx.template allocate<Index>("hashgraph::tally::starts", lists.spans.size);
  Index total = 0;
  for (Index piece = 0; piece < starts.size; total += spans[piece++].count) starts.data[piece] = total;
  RowsRef<Key, Result> const to = allocate(total);
  RowsRef<Key, Result> const from = lists.rows.ref();
  for_each(ctx, "hashgraph::tally::join", lists.spans.size, [&](Index piece) {
    copy_rows(to.from(starts.data[piece]), from.from(spans[piece].first), spans[piece].count);
  });
  ctx.fence();
}

} // namespace hashgraph::detail::host
