// Collapsing on CPUs: each key lies in one piece, so one worker counts its copies, and one fills its run.
#pragma once

#include <hashgraph/detail/host/group.hpp>
#include <hashgraph/detail/host/probe.hpp>
#include <hashgraph/detail/host/tally.hpp>
#include <hashgraph/detail/layout/storage.hpp>

#include <cmath>
#include <utility>

namespace hashgraph::detail::host {

/// Where all the different keys fit in the cache, each worker tallies its share as it lies.
template <class Ctx, class Storage, class Key>
Rows<Key, Index> tally_in_place(Ctx const& ctx, Storage const& table, Array<Key const> const& keys, Index expected) {
  Index const workers = workers_for(ctx, keys.size);
  auto const shares = ctx.template allocate<Index>("hashgraph::tally::shares", workers + 1);
  for (Index worker = 0; worker <= workers; ++worker) shares.data[worker] = part_begin(keys.size, workers, worker);
  auto const parts = tally_pieces(ctx, RowsRef<Key const, Index const>{keys.data, nullptr}, shares, table.hasher,
                                  table.equal, expected);
  shares.data[1] = parts.size();
  return tally_pieces(ctx, parts.as_const().ref(), shares.slice(0, 2), table.hasher, table.equal, expected);
}

template <class Value>
struct AppendToRun {
  static constexpr bool reads_values = false;
  Value const* from;
  Value* to;
  Index* cursors;

  void operator()(Index i, Match entry) const { store(to, cursors[entry.first]++, from[i]); }
};

template <class Ctx, class Storage, class Key, class Value>
Tallied<Key, Value> tally(Ctx const& ctx, Storage const& table, Rows<Key const, Value const> input,
                          HashInterval interval, Index expected) {
  constexpr Index cached_keys = two_to(16);
  constexpr Index keys_a_piece = 2048;
  constexpr Index max_pieces = 2048;
  Index const workers = workers_for(ctx, input.size());
  ctx.fence();
  if (!has_values<Value> && expected <= cached_keys && expected * workers <= input.size()) {
    return {tally_in_place(ctx, table, input.keys, expected).as_const(), {}, {}};
  }
  Index const asked = ctx.options.local_bins;
  Index const wanted = asked != 0 ? asked : min(max(expected / keys_a_piece, 8 * workers), max_pieces);
  BucketOf<typename Storage::Hasher> const piece_of{
      table.hasher, map_onto<typename Storage::Word>(interval, static_cast<double>(wanted))};
  auto grouped = ctx.template allocate_rows<Key, Value>("hashgraph::collapse::grouped", input.size());
  auto const starts = ctx.template allocate<Index>("hashgraph::collapse::pieces", piece_of.map.buckets + 1);
  group(ctx, std::move(input), piece_of,
        Groups<Key, Value>{grouped.ref(), piece_of.map.buckets, as_offsets(starts.data)});
  ctx.fence();
  Index const mean = expected / wanted;
  auto const counted = tally_pieces(ctx, RowsRef<Key const, Index const>{grouped.keys.data, nullptr}, starts,
                                    table.hasher, table.equal, mean + 6 * static_cast<Index>(std::sqrt(mean)) + 16);
  if (!has_values<Value>) grouped = {};
  return {counted.as_const(), grouped.as_const(), starts};
}

template <class Ctx, class Lookup, class Key, class Value, class Word>
void fill_runs(Ctx const& ctx, Lookup const& entry_of, Tallied<Key, Value> tallied,
               Graph<Key, Value, Word> const& graph) {
  auto const cursors = ctx.template allocate<Index>("hashgraph::collapse::cursors", graph.keys.size);
  for_each(ctx, "hashgraph::collapse::cursors", cursors.size,
           [&](Index entry) { cursors.data[entry] = graph.runs.ref[entry]; });
  Index const workers = workers_for(ctx, graph.size);
  Index const* const starts = tallied.pieces.data;
  for_each(ctx, "hashgraph::collapse::place_values", workers, [&](Index worker) {
    auto const start = [&](Index w) { return starts[first_piece(starts, tallied.pieces.size - 1, workers, w)]; };
    probe_range(entry_of, tallied.rows.keys.data, Order::sorted, start(worker), start(worker + 1),
                AppendToRun<Value>{tallied.rows.values.data, graph.values.data, cursors.data});
  });
  ctx.fence();
}

} // namespace hashgraph::detail::host
