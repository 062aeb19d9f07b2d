// Each key once, with its count or the fold of its values, from rows that no table holds.
#pragma once

#include <hashgraph/detail/base/views.hpp>
#include <hashgraph/detail/local/one_device.hpp>
#include <hashgraph/detail/local/reduce.hpp>

#include <utility>

namespace hashgraph::detail {

/// Does not wait.
template <class Ctx, class Key, class Value>
void write_rows(Ctx const& ctx, RowsRef<Key, Value> to, Rows<Key const, Value const> const& rows) {
  auto const from = rows.ref();
  for_each(
      ctx, "hashgraph::aggregate::copy", rows.size(), KOKKOS_LAMBDA(Index i) { to.copy(i, from, i); });
}

/// For a path that cannot fold as it goes: a table of the folds so far and the next batch gives the next folds.
template <class Ctx, class Storage, class Key, class Value, class Operation, class Result = FoldOf<Value>>
[[gnu::cold]] Rows<Key const, Result const> fold_through_tables(Ctx const& whole, Storage const& empty,
                                                                Rows<Key const, Value const> const& input,
                                                                Operation const& operation, Index expected) {
  Rows<Key const, Result const> folded;
  Index const batches = fold_batches(input.size(), whole.options, expected, two_to(22));
  for_each_batch(whole, input.size(), batches, [&](Ctx const& ctx, Index begin, Index end) {
    Rows<Key const, Result const> batch;
    if constexpr (has_values<Value>) {
      batch = input.slice(begin, end);
    } else {
      Index const distinct = min(expected, end - begin);
      batch = path::concatenated(ctx, path::count_keys(ctx, empty, input.slice(begin, end), {distinct, distinct}));
      if (begin == 0) return std::swap(folded, batch);
    }
    if (begin != 0) {
      auto const both =
          ctx.template allocate_rows<Key, Result>("hashgraph::aggregate::both", folded.size() + batch.size());
      write_rows(ctx, both.ref(), folded);
      write_rows(ctx, both.ref().from(folded.size()), batch);
      batch = both.as_const();
      folded = {};
    }
    OneDevice<typename Storage::template With<Result>> table{empty.template empty_alike<Result>()};
    table.build(ctx, std::move(batch));
    folded = produced<Key, Result>(ctx, "hashgraph::aggregate::folded",
                                   [&](auto allocate) { fold_stored(ctx, table.local, operation, allocate); });
  });
  return folded;
}

/// Writes each key once, in any order, except that under Options::stable keys of one hash come as they first came in.
template <class Ctx, class Storage, class Key, class Value, class Operation, class Result>
void fold_rows(Ctx ctx, Storage empty, Rows<Key const, Value const> input, Operation const& operation,
               AllocateRows<Key, Result> allocate) {
  Region const region("hashgraph::aggregate");
  if (input.size() == 0) return static_cast<void>(allocate(0));
  // These shape a table, and the caller gets none.
  ctx.options.hash_range = 0;
  ctx.options.load_factor = 1;
  empty.salt_for(input.size());
  auto const distinct = path::estimate_distinct<Value>(ctx, empty, input.keys, {input.size()});
  if (path::try_fold(ctx, empty.folding(operation), input, distinct, allocate)) return;
  auto const folded = fold_through_tables(ctx, empty, input, operation, distinct.generous);
  write_rows(ctx, allocate(folded.size()), folded);
}

template <class Ctx, class Storage, class Key, class Value, class Operation, class Result = FoldOf<Value>>
Reduced<Key, Result, typename Ctx::memory_space>
aggregate_rows(Ctx const& ctx, Storage const& empty, Rows<Key const, Value const> input, Operation const& operation) {
  return collect<Key, Result>(ctx, empty.hasher, [&](AllocateRows<Key, Result> allocate) {
    fold_rows(ctx, empty, std::move(input), operation, allocate);
  });
}

template <class Values>
struct ValueOfView {
  using type = KeyOf<Values>;
  static_assert(is_storable<type>, "hashgraph: the value type must be trivially copyable.");
};

template <>
struct ValueOfView<NoView> {
  using type = NoValue;
};

/// Calls `aggregate(ctx, an empty table, rows)` on the caller's views.
template <class Exec, class Keys, class Values, class Hash, class Equal, class Aggregate>
auto aggregate_views(Exec const& exec, Keys const& keys, Values const& values, Options const& options,
                     Workspace* workspace, Hash const& hash, Equal const& equal, Aggregate const& aggregate) {
  using Key = KeyOf<Keys>;
  static_assert(is_storable<Key>, "hashgraph: the key type must be trivially copyable.");
  auto const ctx = make_context<typename Exec::memory_space>(exec, options, workspace);
  Storage<Key, NoValue, Hash, Equal> const empty{options, {hash}, equal, nullptr};
  return aggregate(ctx, empty, rows_of_views<Key, typename ValueOfView<Values>::type>(ctx, keys, values));
}

template <class Exec, class Keys, class Values, class Operation, class... Rest>
auto aggregate(char const* call, Exec const& exec, Keys const& keys, Values const& values, Operation const& operation,
               Rest const&... rest) {
  return run_named(call, [&] {
    return aggregate_views(exec, keys, values, rest..., [&](auto const& ctx, auto const& empty, auto rows) {
      return aggregate_rows(ctx, empty, std::move(rows), operation);
    });
  });
}

} // namespace hashgraph::detail
