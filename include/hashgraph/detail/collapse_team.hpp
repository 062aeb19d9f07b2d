// Building a collapsed graph in teams: elect one copy of each key, place those, then group the
// values by their key's entry. The groups' offsets are the runs.
#pragma once

#include <hashgraph/detail/group.hpp>
#include <hashgraph/detail/probe.hpp>
#include <hashgraph/detail/storage.hpp>

#include <utility>

namespace hashgraph::detail {

/// An open-addressed table of input positions. A copy that finds its key there only reads.
template <class Key, class Hasher, class Equal>
struct Elect {
  static constexpr Index vacant = max_index;
  Key const* keys;
  Hasher hasher;
  Equal equal;
  Index* slots;
  Index slot_count; ///< A power of two.
  Index max_probes;
  bool stable;

  /// Returns 1 if the key found no place.
  KOKKOS_INLINE_FUNCTION Index operator()(Index i) const {
    auto const home = static_cast<Index>(hasher(keys[i]) & static_cast<std::uint64_t>(slot_count - 1));
    for (Index probes = 0; probes < max_probes; ++probes) {
      Index* const slot = slots + ((home + probes) & (slot_count - 1));
      Index holder = load_relaxed(slot);
      if (holder == vacant) holder = Kokkos::atomic_compare_exchange(slot, Index{vacant}, i);
      if (holder == vacant) return 0;
      if (!equal(keys[holder], keys[i])) continue;
      if (stable && i < holder) Kokkos::atomic_fetch_min(slot, i);
      return 0;
    }
    return 1;
  }
};

/// `size + 1` offsets with a length of 1 at each position that a slot holds.
template <class Ctx>
OffsetBuffer number_elected(Ctx const& ctx, Buffer<Index> const& slots, Index size) {
  auto numbers = ctx.allocate_offsets("hashgraph::collapse::elected", size + 1, size);
  Offsets const at = numbers.at;
  Index const* const holders = slots.data;
  for_each(
      ctx, "hashgraph::collapse::clear", size, KOKKOS_LAMBDA(Index i) { at.set(i + 1, 0); });
  for_each(
      ctx, "hashgraph::collapse::mark", slots.size, KOKKOS_LAMBDA(Index slot) {
        if (holders[slot] != max_index) at.set(holders[slot] + 1, 1);
      });
  scan(ctx, "hashgraph::collapse::number", size, StoredLengths{at, 1}, at);
  return numbers;
}

/// One copy of each key, in input order. `expected` is a guess at their number; a low one costs a retry.
template <class Ctx, class Key, class Hasher, class Equal>
Buffer<Key const> different_keys(Ctx const& ctx, Buffer<Key const> const& input, Hasher const& hasher,
                                 Equal const& equal, Index expected) {
  Key const* const keys = input.data;
  Buffer<Index> slots;
  for (Index growth = 1, unplaced = 1; unplaced != 0; growth *= 4) {
    slots = {};
    slots = allocate_filled(ctx, "hashgraph::collapse::slots",
                            two_to(log2_up(2 * min(max<Index>(expected, 16) * growth, input.size))), max_index);
    unplaced = sum(ctx, "hashgraph::collapse::elect", input.size,
                   Elect<Key, Hasher, Equal>{keys, hasher, equal, slots.data, slots.size, min(slots.size, 128 * growth),
                                             ctx.options.stable});
  }
  auto const numbers = number_elected(ctx, slots, input.size);
  Offsets const at = numbers.at;
  auto const elected = ctx.template allocate<Key>("hashgraph::collapse::keys", ctx.read(at, input.size));
  Key* const out = elected.data;
  for_each(
      ctx, "hashgraph::collapse::gather", input.size, KOKKOS_LAMBDA(Index i) {
        if (at.length(i) != 0) store(out, at[i], keys[i]);
      });
  return elected.as_const();
}

struct WriteEntry {
  std::uint64_t* entries;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match entry) const {
    entries[i] = static_cast<std::uint64_t>(entry.first);
  }
};

template <class Ctx, class Storage, class Key, class Value, class Word>
void collapse_in_teams(Ctx const& ctx, Storage const& table, Input<Key, Value> input, HashInterval interval,
                       Index expected, Graph<Key, Value, Word>& graph) {
  Input<Key, NoValue> elected{different_keys(ctx, input.keys, table.hasher, table.equal, expected), {}};
  allocate_buckets(ctx, interval, elected.size(), graph);
  group_in_teams(ctx, std::move(elected), BucketOf<typename Storage::Hasher>{table.hasher, graph.map},
                 graph.map.buckets, Items<Key, NoValue>{graph.keys.data, nullptr}, graph.offsets.at);

  auto entries = ctx.template allocate<std::uint64_t>("hashgraph::collapse::entries", graph.size);
  for_each(ctx, "hashgraph::collapse::find_entries", graph.size,
           ProbeOne<typename Storage::Lookup, WriteEntry>{
               entry_lookup(table, graph.ref()), input.keys.data, {entries.data}});
  Input<std::uint64_t, Value> labelled{entries.as_const(), input.values};
  entries = {};
  input = {};
  allocate_runs(ctx, graph);
  auto const sorted = ctx.template allocate<std::uint64_t>("hashgraph::collapse::sorted", graph.size);
  group_in_teams(ctx, std::move(labelled), KeyBits{}, graph.keys.size,
                 Items<std::uint64_t, Value>{sorted.data, graph.values.data}, graph.runs.at);
}

} // namespace hashgraph::detail
