// Combining the values of each key. A long run is cut into blocks, so that threads share it.
#pragma once

#include <hashgraph/detail/distinct.hpp>
#include <hashgraph/results.hpp>

namespace hashgraph::detail {

template <class Lookup, class Operation>
struct Fold {
  using Value = typename Lookup::Value;
  Lookup lookup;
  Operation operation;
  Index const* firsts;
  Index const* counts;
  Index block;

  /// The blocks of a key after its first.
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index key) const { return (counts[key] - 1) / block; }

  KOKKOS_INLINE_FUNCTION void combine(Value* into, Value const& value) const {
    store(into, 0, static_cast<Value>(operation(*into, value)));
  }

  KOKKOS_INLINE_FUNCTION void fold_block(Index key, Index number, Value* into) const {
    Index const from = number * block;
    lookup.for_each_value(firsts[key], from, from + min(block, counts[key] - from), [&](Index k, Value const& value) {
      if (k == from) {
        store(into, 0, value);
      } else {
        combine(into, value);
      }
    });
  }
};

template <class Ctx, class Lookup, class Operation>
void fold_runs(Ctx const& ctx, Fold<Lookup, Operation> const& fold, Index keys, typename Lookup::Value* out) {
  using Value = typename Lookup::Value;
  auto const block_starts = ctx.template allocate<Index>("hashgraph::reduce::blocks", keys + 1);
  Index* const starts = block_starts.data;
  scan(ctx, "hashgraph::reduce::scan", keys, fold, as_offsets(starts));
  auto const partials = ctx.template allocate<Value>("hashgraph::reduce::partials", ctx.read(as_offsets(starts), keys));
  Value* const partial = partials.data;
  for_each(
      ctx, "hashgraph::reduce::blocks", partials.size, KOKKOS_LAMBDA(Index i) {
        Index const key = segment_of(starts, keys, i);
        fold.fold_block(key, i - starts[key] + 1, partial + i);
      });
  for_each(
      ctx, "hashgraph::reduce::keys", keys, KOKKOS_LAMBDA(Index key) {
        fold.fold_block(key, 0, out + key);
        for (Index i = starts[key]; i < starts[key + 1]; ++i) fold.combine(out + key, partial[i]);
      });
}

template <class Ctx, class Key, class Value, class... Types, class Operation>
Reduced<Key, Value, typename Ctx::memory_space>
reduce_values(Ctx const& ctx, Storage<Key, Value, Types...> const& table, Operation const& operation) {
  using Space = typename Ctx::memory_space;
  using Lookup = typename Storage<Key, Value, Types...>::Lookup;
  Reduced<Key, Value, Space> result;
  Columns<Index, Index> matches;
  list_distinct(ctx, table, [&](Index size) {
    result.keys = allocate_view<Key, Space>("hashgraph::reduce::keys", size);
    result.values = allocate_view<Value, Space>("hashgraph::reduce::values", size);
    matches = ctx.template allocate_columns<Index, Index>("hashgraph::reduce::matches", size);
    return KeyList<Key>{result.keys.data(), matches.keys.data, matches.values.data};
  });
  // A stable table folds strictly from the left, which an operation that is not associative needs.
  Index const block = ctx.options.stable ? max_index : 1024;
  fold_runs(ctx, Fold<Lookup, Operation>{table.lookup(), operation, matches.values.data, matches.keys.data, block},
            matches.size(), result.values.data());
  return result;
}

} // namespace hashgraph::detail
