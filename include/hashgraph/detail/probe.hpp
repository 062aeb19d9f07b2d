// The one traversal under every query. On the team path a thread takes a query: no bucket that it
// scans is longer than the scan limit, so none stalls it.
#pragma once

#include <hashgraph/detail/probe_host.hpp>
#include <hashgraph/detail/workers.hpp>

namespace hashgraph::detail {

/// Queries, and whether they come in the order of their hashes, as a table's own keys do.
template <class Key>
struct Probes {
  Key const* keys = nullptr;
  Index size = 0;
  bool ordered = false;
};

template <class Key>
Probes<std::remove_const_t<Key>> probes_of(Buffer<Key> const& keys, bool ordered = false) {
  return {keys.data, keys.size, ordered};
}

template <class Lookup, class Sink>
struct ProbeOne {
  Lookup lookup;
  typename Lookup::Key const* queries;
  Sink sink;

  KOKKOS_FORCEINLINE_FUNCTION auto operator()(Index i) const { return sink(i, lookup(queries[i])); }
};

/// Calls `sink(i, match)` for each query. `Sink::reads_values` says whether to prefetch values.
template <class Ctx, class Lookup, class Sink>
void probe(Ctx const& ctx, char const* label, Lookup const& lookup, Probes<typename Lookup::Key> queries,
           Sink const& sink) {
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) {
      return for_each_share(ctx, label, workers_for(ctx, queries.size), queries.size,
                            [=](Index /*worker*/, Index begin, Index end) {
                              probe_range(lookup, queries.keys, begin, end, queries.ordered, sink);
                            });
    }
  }
  for_each(ctx, label, queries.size, ProbeOne<Lookup, Sink>{lookup, queries.keys, sink});
}

/// A query's count, times its own number of copies if it is an entry of a collapsed graph.
struct WeightedCount {
  Offsets runs;

  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i, Match match) const {
    if (runs.data == nullptr) return match.count;
    Index const copies = runs.length(i);
    bool const overflows = (copies | match.count) > INT32_MAX && match.count > max_index / copies;
    return overflows ? max_index : copies * match.count;
  }
};

struct AddCounts {
  static constexpr bool reads_values = false;
  WeightedCount weighted;
  Total total;

  void operator()(Index i, Match match) { total += Total{weighted(i, match)}; }
};

/// The sum of the queries' counts, or max_index if it overflows. Waits for the instance.
template <class Ctx, class Lookup>
Index probe_sum(Ctx const& ctx, char const* label, Lookup const& lookup, Probes<typename Lookup::Key> queries,
                WeightedCount weighted = {}) {
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) {
      Index const workers = workers_for(ctx, queries.size);
      return sum(ctx, label, workers, [=](Index worker) {
        return probe_range(lookup, queries.keys, part_begin(queries.size, workers, worker),
                           part_begin(queries.size, workers, worker + 1), queries.ordered, AddCounts{weighted, {}})
            .total.value;
      });
    }
  }
  return sum(ctx, label, queries.size, ProbeOne<Lookup, WeightedCount>{lookup, queries.keys, weighted});
}

} // namespace hashgraph::detail
