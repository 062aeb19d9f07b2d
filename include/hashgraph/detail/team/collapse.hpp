// Collapsing in teams: bring each key's copies near each other and tally them; later, group the values by their entry.
#pragma once

#include <hashgraph/detail/layout/copies.hpp>
#include <hashgraph/detail/layout/estimate.hpp>
#include <hashgraph/detail/team/group.hpp>
#include <hashgraph/detail/team/probe.hpp>
#include <hashgraph/detail/team/tally.hpp>

#include <utility>

namespace hashgraph::detail::team {

template <class Ctx, class Storage, class Key, class Value>
Tallied<Key, Value> tally(Ctx const& ctx, Storage const& table, Rows<Key const, Value const> input,
                          Estimate<Key> const& estimate) {
  // Pieces so fine that a tile meets few different keys. Few keys need none.
  constexpr Index keys_a_piece = 256;
  constexpr Index least_rows = 4096;
  Index const size = input.size();
  Index const expected = estimate.generous;
  if (Index const pieces = min(expected / keys_a_piece, size / least_rows); pieces > 1) {
    BucketOf<typename Storage::LocalHasher> const piece_of{
        table.local_hasher(), map_onto<typename Storage::Word>(static_cast<double>(pieces))};
    auto const grouped = ctx.template allocate_rows<Key, Value>("hashgraph::collapse::grouped", size);
    auto const starts = ctx.allocate_offsets("hashgraph::collapse::pieces", piece_of.map.buckets + 1, size);
    group(ctx, std::exchange(input, grouped.as_const()), piece_of,
          Groups<Key, Value>{grouped.ref(), piece_of.map.buckets, starts.ref});
  }
  auto const counted =
      tally_keys(ctx, Rows<Key const, NoValue const>{input.keys, {}}, table.local_hasher(), table.equal, expected);
  return {{counted.as_const()}, std::move(input), {}};
}

template <class Ctx, class Storage, class Key, class Weight>
KeyLists<Key, Index> count_keys(Ctx const& ctx, Storage const& table, Rows<Key const, Weight const> input,
                                Estimate<Key> const& estimate) {
  if constexpr (has_values<Weight>) {
    return {tally_keys(ctx, input, table.local_hasher(), table.equal, estimate.generous).as_const()};
  } else {
    return tally(ctx, table, std::move(input), estimate).counted;
  }
  HASHGRAPH_UNREACHABLE;
}

/// Teams keep one list.
template <class Ctx, class Key>
Rows<Key const, Index const> concatenated(Ctx const& /*ctx*/, KeyLists<Key, Index> const& lists) {
  return lists.rows;
}

template <class Ctx, class Hasher, class Key, class Value>
void place_counted(Ctx const& ctx, Hasher const& hasher, KeyLists<Key, Index> counted, Graph<Key, Value>& graph) {
  Index const entries = counted.size;
  auto const counts = ctx.template allocate<Index>("hashgraph::collapse::counts", entries);
  graph.offsets = ctx.allocate_offsets("hashgraph::table::offsets", graph.map.buckets + 1, entries, Lifetime::table);
  group(ctx, std::move(counted.rows), BucketOf<Hasher>{hasher, graph.map},
        Groups<Key, Index>{{graph.keys.data, counts.data}, graph.map.buckets, graph.offsets.ref});
  graph.runs = ctx.allocate_offsets("hashgraph::table::runs", entries + 1, graph.size, Lifetime::table);
  scan(ctx, "hashgraph::collapse::runs", entries, StoredLengths{as_offsets(counts.data)}, graph.runs.ref);
}

/// A GPU has no atomics for an operation of the user's.
template <class... Unused>
bool try_fold(Unused const&... /*unused*/) {
  return false;
}

template <class Ctx, class Lookup, class Key, class Value>
void fill_runs(Ctx const& ctx, Lookup const& entry_of, Tallied<Key, Value> tallied, Graph<Key, Value> const& graph) {
  auto entries = ctx.template allocate<std::uint64_t>("hashgraph::collapse::entries", graph.size);
  std::uint64_t* const found = entries.data;
  probe(
      ctx, "hashgraph::collapse::find_entries", entry_of, tallied.rows.keys, Order::none,
      KOKKOS_LAMBDA(Index i, Match entry) { found[i] = static_cast<std::uint64_t>(entry.first); });
  Rows<std::uint64_t const, Value const> labelled{entries.as_const(), tallied.rows.values};
  entries = {};
  tallied = {};
  auto const sorted = ctx.template allocate<std::uint64_t>("hashgraph::collapse::sorted", graph.size);
  group(ctx, std::move(labelled), KeyBits{},
        Groups<std::uint64_t, Value>{{sorted.data, graph.values.data}, graph.keys.size, graph.runs.ref});
}

/// Each row is a bundle.
template <class Ctx, class Hasher, class Equal, class Key>
Bundles<Key> bundle_rows(Ctx const& ctx, Hasher const& /*hasher*/, Equal const& /*equal*/, Array<Key const> const& keys,
                         CopiesRef rows) {
  auto const first_rows = row_numbers<Place>(ctx, keys.size, 0);
  auto const counts = allocate_filled<Place>(ctx, "hashgraph::bundle::counts", keys.size, 1);
  for_each(
      ctx, "hashgraph::bundle::find", keys.size,
      KOKKOS_LAMBDA(Index row) { rows.set(row, 0, static_cast<Place>(row)); });
  return {keys, first_rows, counts.as_const()};
}

/// Teams link copies through a table.
template <class... Unused>
bool try_link_copies(Unused const&... /*unused*/) {
  return false;
}

} // namespace hashgraph::detail::team
