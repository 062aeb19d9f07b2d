// Counting the copies of each key in teams. A tile's copies are counted in scratch, and one of them
// carries that count to an open-addressed table in device memory.
#pragma once

#include <hashgraph/detail/base/atomics.hpp>
#include <hashgraph/detail/base/scan.hpp>
#include <hashgraph/detail/layout/bucket_map.hpp>
#include <hashgraph/detail/layout/folding.hpp>
#include <hashgraph/detail/team/tile.hpp>

#include <cstdint>

namespace hashgraph::detail::team {

struct Slot {
  Counter holder; ///< The position of a copy of the key, plus one; 0 while the slot is free.
  Counter count;
};

/// Probing never wraps, so keys of one hash stand in one run of taken slots.
template <class Key, class Hasher, class Equal>
struct SlotTable {
  using KeyType = Key;
  using Word = typename Hasher::Word;
  Key const* keys;
  Hasher hasher;
  Equal equal;
  BucketMap homes;
  bool in_hash_order; ///< Keeps the accesses of grouped keys in the cache, but crowds if the hashes do.
  Index max_probes;
  Slot* slots; ///< `homes.buckets + max_probes` of them.
  bool stable;

  /// Drops the copies if it finds no slot.
  KOKKOS_INLINE_FUNCTION void add(Index position, Index copies) const {
    Word const hash = hasher(keys[position]);
    Slot* slot = slots + homes(in_hash_order ? hash : avalanche(hash));
    for (Slot const* const end = slot + max_probes; slot != end; ++slot) {
      Counter holder = load_relaxed(&slot->holder);
      if (holder == 0)
        holder = Kokkos::atomic_compare_exchange(&slot->holder, Counter{0}, static_cast<Counter>(position + 1));
      if (holder != 0 && !equal(keys[holder - 1], keys[position])) continue;
      if (stable) lower_to(&slot->holder, position + 1);
      fetch_add(&slot->count, copies);
      return;
    }
  }
};

/// The first item in each bin stands for those equal to it. The few others stand for themselves.
template <int Most, class Table>
struct TallyTile {
  Table table;
  Index size;
  int capacity;
  int bits;

  int scratch_bytes() const { return Counters::bytes(1 << bits) + (int{sizeof(std::uint16_t)} << bits); }

  template <class Team>
  HASHGRAPH_TEAM_KERNEL void operator()(Team const& team) const {
    Index const first = Index{team.league_rank()} * capacity;
    auto const* const keys = table.keys + first;
    char* const scratch = team_scratch(team);
    Counters const counters(scratch, 1 << bits);
    auto* const holders = reinterpret_cast<std::uint16_t*>(scratch + Counters::bytes(1 << bits));
    // Two frequent keys that share a bin in one tile do not in the next.
    std::uint32_t const mixer = avalanche(static_cast<std::uint32_t>(team.league_rank() + 1)) | 1U;
    Hand<Most, typename Table::KeyType> hand(team, static_cast<int>(min<Index>(capacity, size - first)));
    hand.for_each([&](int k, int i) {
      hand.digits[k] = static_cast<int>(top_32_bits(table.hasher(keys[i])) * mixer >> (32 - bits));
    });
    // Spelt out, since `Hand::rank` costs 5 more instructions a key.
    counters.clear(team);
    team.team_barrier();
    if (warp::size == 1 && table.stable) {
      count_and_find_firsts(team, hand, counters);
    } else {
      hand.take_tickets(team, bits, table.stable, counters);
    }
    hand.for_each([&](int k, int i) {
      if (hand.tickets[k] == 0) holders[hand.digits[k]] = static_cast<std::uint16_t>(i);
    });
    team.team_barrier();
    hand.for_each([&](int k, int i) {
      if (hand.tickets[k] == 0 || table.equal(keys[holders[hand.digits[k]]], keys[i])) return;
      fetch_add(&counters[hand.digits[k]], -1);
      hand.tickets[k] = -1;
    });
    team.team_barrier();
    // Few items have anything to add, so they are gathered to keep whole warps busy.
    int mine = 0;
    hand.for_each([&](int k, int /*i*/) {
      hand.tickets[k] = hand.tickets[k] == 0 ? counters[hand.digits[k]] : hand.tickets[k] < 0 ? 1 : 0;
      mine += hand.tickets[k] != 0 ? 1 : 0;
    });
    team.team_barrier();
    int* const listed = reinterpret_cast<int*>(holders);
    if (team.team_rank() == 0) *listed = 0;
    team.team_barrier();
    int place = mine != 0 ? fetch_add(listed, mine) : 0;
    hand.for_each([&](int k, int i) {
      if (hand.tickets[k] != 0) counters[place++] = i << 16 | hand.tickets[k];
    });
    team.team_barrier();
    team_for(team, *listed, [&](int j) { table.add(first + (counters[j] >> 16), counters[j] & 0xffff); });
  }
};

/// Rows that each stand for many copies have few of their own, so they go to the table one by one.
template <class Table>
struct AddCounted {
  Table table;
  Index const* counts;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { table.add(i, counts[i]); }
};

template <class Ctx, class Table>
void add_to_slots(Ctx const& ctx, Table const& table, Index size, Index const* counts) {
  for_each(ctx, "hashgraph::tally::add", size, AddCounted<Table>{table, counts});
}

template <class Ctx, class Table>
void add_to_slots(Ctx const& ctx, Table const& table, Index size, NoValue const* /*counts*/) {
  constexpr int most = items_a_thread<Ctx, typename Table::KeyType>();
  TallyTile<most, Table> kernel{table, size, 0, 0};
  TeamShape const shape = shape_for(ctx, kernel);
  kernel.bits = log2_down((shape.scratch - Counters::bytes(0)) / 6);
  kernel.capacity = min(1 << kernel.bits, most * shape.threads);
  for_each_team(ctx, "hashgraph::tally::count", divide_up(size, kernel.capacity), kernel.scratch_bytes(), kernel);
}

struct CopiesInSlot {
  Slot const* slots;
  Index at_most;
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i) const {
    return min(static_cast<Index>(slots[i].count), at_most);
  }
};

/// Within a run of taken slots, how far slot i must move for the keys to stand as they first came in.
KOKKOS_INLINE_FUNCTION Index shift_to_input_order(Slot const* slots, Index size, Index i) {
  Index shift = 0;
  for (Index j = i - 1; j >= 0 && slots[j].holder != 0; --j) shift -= slots[j].holder > slots[i].holder ? 1 : 0;
  for (Index j = i + 1; j < size && slots[j].holder != 0; ++j) shift += slots[j].holder < slots[i].holder ? 1 : 0;
  return shift;
}

template <class Ctx, class Key>
Rows<Key, Index> list_slots(Ctx const& ctx, Array<Key const> const& input, Slot const* slots, Index size) {
  auto const numbers = ctx.allocate_offsets("hashgraph::tally::places", size + 1, input.size);
  scan(ctx, "hashgraph::tally::number", size, CopiesInSlot{slots, 1}, numbers.ref);
  auto listed = ctx.template allocate_rows<Key, Index>("hashgraph::tally::lists", ctx.read(numbers.ref, size));
  RowsRef<Key, Index> const out = listed.ref();
  OffsetsRef const places = numbers.ref;
  Key const* const keys = input.data;
  bool const stable = ctx.options.stable;
  for_each(
      ctx, "hashgraph::tally::list", size, KOKKOS_LAMBDA(Index i) {
        if (slots[i].holder == 0) return;
        Index const place = places[i] + (stable ? shift_to_input_order(slots, size, i) : 0);
        store(out.keys, place, keys[slots[i].holder - 1]);
        out.values[place] = static_cast<Index>(slots[i].count);
      });
  return listed;
}

/// The different keys with their counts; a row without a count is one copy. `expected` is a guess at their number, and
/// a low one costs a retry.
template <class Ctx, class Key, class Weight, class Hasher, class Equal>
Rows<Key, Index> tally_keys(Ctx const& ctx, Rows<Key const, Weight const> const& rows, Hasher const& hasher,
                            Equal const& equal, Index expected) {
  using Table = SlotTable<Key, Hasher, Equal>;
  Array<Key const> const& keys = rows.keys;
  Index const copies = copies_in(ctx, rows);
  Array<Slot> slots;
  for (Index growth = 1, counted = 0; counted != copies; growth *= 4) {
    auto const wanted = static_cast<double>(2 * min(max<Index>(expected, 16) * growth, keys.size));
    auto const homes = map_onto<typename Hasher::Word>(wanted);
    Index const max_probes = min(128 * growth, keys.size);
    slots = {};
    slots = allocate_filled(ctx, "hashgraph::tally::slots", homes.buckets + max_probes, Slot{0, 0});
    Table const table{keys.data, hasher, equal, homes, growth == 1, max_probes, slots.data, ctx.options.stable};
    add_to_slots(ctx, table, keys.size, rows.values.data);
    counted = sum(ctx, "hashgraph::tally::check", slots.size, CopiesInSlot{slots.data, max_index});
  }
  return list_slots(ctx, keys, slots.data, slots.size);
}

} // namespace hashgraph::detail::team
