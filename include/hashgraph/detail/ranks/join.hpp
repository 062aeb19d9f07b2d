// Runs the join of local/join.hpp on tables across ranks.
#pragma once

#include <hashgraph/detail/local/join.hpp>
#include <hashgraph/detail/ranks/all_ranks.hpp>

#include <utility>

namespace hashgraph::detail {

template <JoinKind Kind, class Exec, class Left, class Right, class Hash, class Equal>
auto join_across(MPI_Comm parent, Exec const& exec, Left const& left, Right const& right, Options const& options,
                 Workspace* workspace, Hash const& hash, Equal const& equal) {
  using Key = KeyOf<Left>;
  return run_on_duplicate(parent, name_of(Kind), sizeof(Key), [&](auto const& comm) {
    auto const ctx = make_context<typename Exec::memory_space>(exec, options, workspace);
    auto const side_of = [&](Array<Key const> const& keys) {
      Index const first = comm->sum_before(keys.size);
      return JoinSide<Key>{keys, first};
    };
    auto const left_side = side_of(input_of<Key>(ctx, left));
    return join_rows<Kind>(ctx, left_side, side_of(input_of<Key>(ctx, right)), hash, equal, [&](auto empty, auto rows) {
      AllRanks<decltype(empty)> table{{empty}};
      build_across(ctx, comm, table, std::move(rows));
      return table;
    });
  });
}

} // namespace hashgraph::detail
