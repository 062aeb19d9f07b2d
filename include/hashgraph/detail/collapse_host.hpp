// Building a collapsed graph on CPUs: tally the keys, place the different ones, then the values.
#pragma once

#include <hashgraph/detail/place_host.hpp>
#include <hashgraph/detail/probe_host.hpp>
#include <hashgraph/detail/storage.hpp>
#include <hashgraph/detail/tally_host.hpp>

#include <cmath>
#include <utility>

namespace hashgraph::detail {

/// Where all the different keys fit in the cache, each worker tallies its share as it lies.
template <class Ctx, class Storage, class Key>
Columns<Key, Index> tally_in_place(Ctx const& ctx, Storage const& table, Buffer<Key const> const& keys,
                                   Index expected) {
  Index const workers = workers_for(ctx, keys.size);
  auto const shares = ctx.template allocate<Index>("hashgraph::tally::shares", workers + 1);
  for (Index worker = 0; worker <= workers; ++worker) shares.data[worker] = part_begin(keys.size, workers, worker);
  auto const parts =
      tally_pieces(ctx, Items<Key const, Index const>{keys.data, nullptr}, shares, table.hasher, table.equal, expected);
  shares.data[1] = parts.size();
  return tally_pieces(ctx, parts.as_const().items(), shares.slice(0, 2), table.hasher, table.equal, expected);
}

template <class Value>
struct AppendToRun {
  static constexpr bool reads_values = false;
  Value const* from;
  Value* to;
  Index* cursors;

  void operator()(Index i, Match entry) const { store(to, cursors[entry.first]++, from[i]); }
};

template <class Ctx, class Storage, class Key, class Value, class Word>
void collapse_on_host(Ctx const& ctx, Storage const& table, Input<Key, Value> input, HashInterval interval,
                      Index expected, Graph<Key, Value, Word>& graph) {
  constexpr Index cached_keys = two_to(16);
  constexpr Index keys_a_piece = 2048;
  constexpr Index max_pieces = 2048;
  using Label = BucketOf<typename Storage::Hasher>;
  Index const workers = workers_for(ctx, graph.size);
  Columns<Key, Value> grouped;
  Buffer<Index> starts;
  Columns<Key, Index> counted;
  ctx.fence();
  if (!has_values<Value> && expected <= cached_keys && expected * workers <= graph.size) {
    counted = tally_in_place(ctx, table, input.keys, expected);
  } else {
    Index const asked = ctx.options.local_bins;
    Index const wanted = asked != 0 ? asked : min(max(expected / keys_a_piece, 8 * workers), max_pieces);
    Label const piece_of{table.hasher, map_onto<Word>(interval, static_cast<double>(wanted))};
    grouped = ctx.template allocate_columns<Key, Value>("hashgraph::collapse::grouped", graph.size);
    starts = ctx.template allocate<Index>("hashgraph::collapse::pieces", piece_of.map.buckets + 1);
    group_on_host(ctx, std::move(input), piece_of, piece_of.map.buckets, grouped.items(), as_offsets(starts.data));
    ctx.fence();
    Index const mean = expected / wanted;
    counted = tally_pieces(ctx, Items<Key const, Index const>{grouped.keys.data, nullptr}, starts, table.hasher,
                           table.equal, mean + 6 * static_cast<Index>(std::sqrt(mean)) + 16);
    if (!has_values<Value>) grouped = {};
  }

  Index const entries = counted.size();
  allocate_buckets(ctx, interval, entries, graph);
  auto const counts = ctx.template allocate<Index>("hashgraph::collapse::counts", entries);
  auto tallied = counted.as_const();
  counted = {};
  place_on_host(ctx, std::move(tallied), Label{table.hasher, graph.map},
                Items<Key, Index>{graph.keys.data, counts.data}, graph.offsets.at);
  allocate_runs(ctx, graph);
  scan(ctx, "hashgraph::collapse::runs", entries, StoredLengths{as_offsets(counts.data)}, graph.runs.at);

  if constexpr (has_values<Value>) {
    for_each(ctx, "hashgraph::collapse::cursors", entries,
             [&](Index entry) { counts.data[entry] = graph.runs.at[entry]; });
    // All copies of a key are in one piece, so one worker fills its run, in order.
    auto const entry_of = entry_lookup(table, graph.ref());
    for_each(ctx, "hashgraph::collapse::place_values", workers, [&](Index worker) {
      auto const start = [&](Index w) { return starts.data[first_piece(starts.data, starts.size - 1, workers, w)]; };
      probe_range(entry_of, grouped.keys.data, start(worker), start(worker + 1), true,
                  AppendToRun<Value>{grouped.values.data, graph.values.data, counts.data});
    });
    ctx.fence();
  }
}

} // namespace hashgraph::detail
