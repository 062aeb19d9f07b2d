// Probing on CPUs: each worker takes a share of the queries. Very many are first grouped by hash.
#pragma once

#include <hashgraph/detail/host/group.hpp>
#include <hashgraph/detail/host/pipeline.hpp>

namespace hashgraph::detail::host {

template <class Ctx, class Lookup, class Key, class Sink>
void probe(Ctx const& ctx, char const* label, Lookup const& lookup, Array<Key const> const& queries, Order order,
           Sink const& sink, QueryRuns runs = {}) {
  Index const workers = workers_for(ctx, queries.size);
  // Short runs would make short blocks.
  if (order != Order::grouped || queries.size / runs.count < 8 * cpu::probe_block) runs = {};
  // A slice is a little under four blocks.
  Index const slices = round_up(queries.size / runs.count / (4 * cpu::probe_block - 128) + 1, workers);
  for_each_share(ctx, label, workers, runs.starts != nullptr ? slices : queries.size,
                 [&](Index /*worker*/, Index begin, Index end) {
                   probe_range(lookup, queries.data, order, {begin, end, runs, slices}, sink);
                 });
}

struct AddCounts {
  static constexpr Reads reads = Reads::count;
  WeightedCount weighted;
  Total total;

  void operator()(Index i, Match match) { total += Total{weighted(i, match)}; }
};

template <class Ctx, class Lookup, class Key>
Index probe_sum(Ctx const& ctx, char const* label, Lookup const& lookup, Array<Key const> const& queries, Order order,
                WeightedCount weighted) {
  Index const workers = workers_for(ctx, queries.size);
  return sum(ctx, label, workers, [&](Index worker) {
    return probe_range(lookup, queries.data, order,
                       {part_begin(queries.size, workers, worker), part_begin(queries.size, workers, worker + 1)},
                       AddCounts{weighted, {}})
        .total.value;
  });
}

/// So many groups cost little more than a few, so ranks make them for each other as they route their queries.
inline int sender_bits() { return 10; }

template <class Ctx, class Graph>
QueryPlan plan_queries(Ctx const& /*ctx*/, Graph const& graph) {
  constexpr Index cached_bytes = 10 * two_to(20);
  // Enough queries that several meet in each cache line of the table.
  Index const batch = min(max(graph.map.buckets / 2, two_to(18)), two_to(30));
  return {batch, batch, graph.probed_bytes() > cached_bytes ? batch / 4 : max_index};
}

template <class Ctx, class Graph, class Hasher, class Key>
void order_queries(Ctx const& ctx, Graph const& graph, Hasher const& hasher, Array<Key const> const& queries,
                   Key* ordered, Place* places) {
  // The second-level cache should hold a group's part of the table and the next, and the scatter's windows.
  constexpr Index part_bytes = 3 * two_to(17);
  Index const groups = min<Index>(divide_up(graph.probed_bytes(), part_bytes), 2048);
  BucketOf<Hasher> const group_of{hasher, graph.map, log2_up(divide_up(graph.map.buckets, groups))};
  auto const starts = ctx.template allocate<Index>("hashgraph::order::starts", groups + 1);
  auto const counts =
      count_by_worker(ctx, Labels<Key, NoValue, BucketOf<Hasher>>{{queries.data}, group_of}, queries.size, groups);
  scatter(ctx, QueryLabels<Key, BucketOf<Hasher>>{{queries.data}, places, group_of}, queries.size, counts,
          Groups<Key, NoValue>{{ordered}, groups, as_offsets(starts.data)});
}

} // namespace hashgraph::detail::host
