// Combining the values of each key.
#pragma once

#include <hashgraph/detail/base/fold.hpp>
#include <hashgraph/detail/local/distinct.hpp>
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
    store(into, 0, static_cast<Value>(operation(*into, value)));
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

template <class Ctx, class Key, class Value, class... Types, class Operation>
Reduced<Key, Value, typename Ctx::memory_space>
reduce_values(Ctx const& ctx, Storage<Key, Value, Types...> const& table, Operation const& operation) {
  using Space = typename Ctx::memory_space;
  using Lookup = typename Storage<Key, Value, Types...>::Lookup;
  Reduced<Key, Value, Space> result;
  Rows<Index, Index> matches;
  auto const allocate = [&](Index size) {
    result.keys = allocate_view<Key, Space>("hashgraph::reduce::keys", size);
    result.values = allocate_view<Value, Space>("hashgraph::reduce::values", size);
    matches = ctx.template allocate_rows<Index, Index>("hashgraph::reduce::matches", size);
    return KeyList<Key>{result.keys.data(), matches.keys.data, matches.values.data};
  };
  list_distinct(ctx, table, FunctionRef<KeyList<Key>, Index>(&allocate));
  fold_runs(ctx, ValueRuns<Lookup, Operation>{table.lookup(), operation, matches.values.data, matches.keys.data},
            matches.size(), ctx.options.stable, result.values.data());
  return result;
}

} // namespace hashgraph::detail
