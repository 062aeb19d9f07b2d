// Collapsing on CPUs: each key lies in one piece, so one worker counts its copies, and one fills its run.
#pragma once

#include <hashgraph/detail/host/aggregate.hpp>
#include <hashgraph/detail/host/probe.hpp>
#include <hashgraph/detail/layout/storage.hpp>

#include <utility>

namespace hashgraph::detail::host {

template <class Value>
struct AppendToRun {
  static constexpr Reads reads = Reads::position;
  Value const* from;
  Value* to;
  Index* cursors;

  void operator()(Index i, Match entry) const { store(to, cursors[entry.first]++, from[i]); }
};

template <class Ctx, class Storage, class Key, class Value>
Tallied<Key, Value> tally(Ctx ctx, Storage const& table, Rows<Key const, Value const> input, Index expected) {
  Tallied<Key, Value> tallied;
  tallied.counted = produced<Key, Index>(ctx, "hashgraph::tally::joined", [&](AllocateRows<Key, Index> allocate) {
    auto const counting = table.folding(AddCopies{});
    if constexpr (has_values<Value>) {
      TallyPieces<Key, Value> pieces(ctx, input.size(), expected);
      pieces.fill(ctx, counting.hasher, std::move(input));
      tallied.rows = pieces.rows.as_const();
      tallied.pieces = pieces.starts;
      RowsRef<Key const, NoValue const> const keys{pieces.rows.keys.data};
      join_lists(ctx, tally_pieces(ctx, counting, Lists<Key, Index>{}, keys, pieces.starts, pieces.capacity), allocate);
    } else {
      ctx.options.query_batch = 0; // which means nothing to a build
      try_fold(ctx, counting, input, expected, allocate);
    }
  });
  return tallied;
}

template <class Ctx, class Lookup, class Key, class Value>
void fill_runs(Ctx const& ctx, Lookup const& entry_of, Tallied<Key, Value> tallied, Graph<Key, Value> const& graph) {
  auto const cursors = ctx.template allocate<Index>("hashgraph::collapse::cursors", graph.keys.size);
  for_each(ctx, "hashgraph::collapse::cursors", cursors.size,
           [&](Index entry) { cursors.data[entry] = graph.runs.ref[entry]; });
  Index const workers = workers_for(ctx, graph.size);
  Index const* const starts = tallied.pieces.data;
  for_each(ctx, "hashgraph::collapse::place_values", workers, [&](Index worker) {
    auto const start = [&](Index w) { return starts[first_piece(starts, tallied.pieces.size - 1, workers, w)]; };
    probe_range(entry_of, tallied.rows.keys.data, Order::sorted, {start(worker), start(worker + 1)},
                AppendToRun<Value>{tallied.rows.values.data, graph.values.data, cursors.data});
  });
  ctx.fence();
}

} // namespace hashgraph::detail::host
