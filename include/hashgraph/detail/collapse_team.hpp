// Building a collapsed graph in teams: bring each key's copies near each other, tally them, place the
// different keys, and then group the values by their key's entry.
#pragma once

#include <hashgraph/detail/group_team.hpp>
#include <hashgraph/detail/probe.hpp>
#include <hashgraph/detail/storage.hpp>
#include <hashgraph/detail/tally_team.hpp>

#include <utility>

namespace hashgraph::detail {

/// Groups the items by hash, so finely that a tile meets few different keys. Few keys need no grouping.
template <class Ctx, class Hasher, class Key, class Value>
Input<Key, Value> gather_copies(Ctx const& ctx, Hasher const& hasher, Input<Key, Value> input, HashInterval interval,
                                Index expected) {
  constexpr Index keys_a_piece = 256;
  constexpr Index least_items = 4096;
  Index const size = input.size();
  Index const pieces = min(expected / keys_a_piece, size / least_items);
  if (pieces <= 1) return input;
  BucketOf<Hasher> const piece_of{hasher, map_onto<typename Hasher::Word>(interval, static_cast<double>(pieces))};
  auto const grouped = ctx.template allocate_columns<Key, Value>("hashgraph::collapse::grouped", size);
  auto const starts = ctx.allocate_offsets("hashgraph::collapse::pieces", piece_of.map.buckets + 1, size);
  group_in_teams(ctx, std::move(input), piece_of, piece_of.map.buckets, grouped.items(), starts.at);
  return grouped.as_const();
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
  input = gather_copies(ctx, table.hasher, std::move(input), interval, expected);
  auto tallied = tally_in_teams(ctx, input.keys, table.hasher, table.equal, interval, expected).as_const();
  if (!has_values<Value>) input = {};
  allocate_buckets(ctx, interval, tallied.size(), graph);
  auto const counts = ctx.template allocate<Index>("hashgraph::collapse::counts", tallied.size());
  group_in_teams(ctx, std::move(tallied), BucketOf<typename Storage::Hasher>{table.hasher, graph.map},
                 graph.map.buckets, Items<Key, Index>{graph.keys.data, counts.data}, graph.offsets.at);

  if constexpr (has_values<Value>) {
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
  } else {
    allocate_runs(ctx, graph);
    scan(ctx, "hashgraph::collapse::runs", counts.size, StoredLengths{as_offsets(counts.data)}, graph.runs.at);
  }
}

} // namespace hashgraph::detail
