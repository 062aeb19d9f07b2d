// Combining the values of each key.
#pragma once

#include <hashgraph/detail/local/distinct.hpp>
#include <hashgraph/detail/local/fold.hpp>
#include <hashgraph/results.hpp>

namespace hashgraph::detail {

template <class Lookup, class Operation>
struct ValueRuns {
  using Value = typename Lookup::Value;
  Lookup lookup;
  Operation operation;
  Index const* firsts;
  Index const* counts;

  KOKKOS_FORCEINLINE_FUNCTION Index length(Index key) const { return counts[key]; }

  KOKKOS_INLINE_FUNCTION void combine(Value* into, Value const& value) const {
    store(into, 0, combined(operation, *into, value));
  }

  KOKKOS_INLINE_FUNCTION void fold(Index key, Index from, Index to, Value* into) const {
    lookup.for_each_value(firsts[key], from, to, [&](Index k, Value const& value) {
      if (k == from) {
        store(into, 0, value);
      } else {
        combine(into, value);
      }
    });
  }
};

/// In the table's order.
template <class Ctx, class Storage, class Operation, class Key, class Value>
void fold_stored(Ctx const& ctx, Storage const& table, Operation const& operation,
                 AllocateRows<Key, Value> allocate_rows) {
  RowsRef<Key, Value> out;
  Rows<Index, Index> matches;
  auto const allocate = [&](Index size) {
    out = allocate_rows(size);
    matches = ctx.template allocate_rows<Index, Index>("hashgraph::reduce::matches", size);
    return DistinctOutput<Key>{out.keys, matches.keys.data, matches.values.data};
  };
  list_distinct(ctx, table, FunctionRef<DistinctOutput<Key>, Index>(&allocate));
  ValueRuns<typename Storage::Lookup, Operation> const runs{table.lookup(), operation, matches.values.data,
                                                            matches.keys.data};
  fold_runs(ctx, runs, matches.size(), ctx.options.stable, out.values);
}

template <class Ctx, class Storage, class Operation, class Key = typename Storage::Key,
          class Value = typename Storage::Value>
Reduced<Key, Value, typename Ctx::memory_space> reduce_values(Ctx const& ctx, Storage const& table,
                                                              Operation const& operation) {
  return collect<Key, Value>(ctx, table.hasher, [&](auto allocate) { fold_stored(ctx, table, operation, allocate); });
}

} // namespace hashgraph::detail
