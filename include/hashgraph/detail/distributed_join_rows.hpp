// Runs the join of join_rows.hpp on tables across ranks.
#pragma once

#include <hashgraph/detail/distributed_queries.hpp>
#include <hashgraph/detail/join_rows.hpp>

#include <utility>

namespace hashgraph::detail {

template <class Hash, class Equal, class Exec, class Left, class Right>
Joined<typename Exec::memory_space> join_across(MPI_Comm parent, Exec const& exec, Left const& left, Right const& right,
                                                JoinSettings<Hash, Equal> const& settings) {
  using Key = KeyOf<Left>;
  Joined<typename Exec::memory_space> joined;
  run_on_duplicate(parent, settings.call, sizeof(Key), [&](auto const& comm) {
    auto const ctx = make_context<typename Exec::memory_space>(exec, settings.options, settings.workspace);
    auto const side_of = [&](Buffer<Key const> const& keys) {
      return JoinSide<Key>{keys, first_row(*comm, keys.size)};
    };
    auto const left_side = side_of(input_of<Key>(ctx, left));
    auto const right_side = side_of(input_of<Key>(ctx, right));
    joined = join_rows(ctx, settings.kind, left_side, right_side, [&](auto input) {
      Shards<decltype(settings.empty_table(input))> table{settings.empty_table(input), nullptr, {}};
      build_across(ctx, comm, table, std::move(input));
      return table;
    });
  });
  return joined;
}

} // namespace hashgraph::detail
