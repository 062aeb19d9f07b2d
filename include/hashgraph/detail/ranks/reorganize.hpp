// Phase 2: groups a rank's rows by the rank that they go to.
#pragma once

#include <hashgraph/detail/ranks/partition.hpp>

#include <utility>
#include <vector>

namespace hashgraph::detail {

/// Collective: the plan for rows whose groups start at `starts`.
template <class Ctx>
ExchangePlan plan_for_groups(Ctx const& ctx, Partition const& partition, Array<Index> const& starts) {
  auto const group_starts = ctx.download(starts.data, starts.size);
  std::vector<Index> rank_starts = partition.first_groups;
  for (Index& start : rank_starts) start = group_starts[static_cast<std::size_t>(start)];
  return plan_exchange(*partition.comm, std::move(rank_starts));
}

/// Collective. `bin_counts` is what phase 1 found for these rows, or empty.
template <class Ctx, class Key, class Value, class Hasher>
ExchangePlan reorganize(Ctx const& ctx, Partition const& partition, Rows<Key const, Value const> input,
                        Hasher const& hasher, Array<Index> const& bin_counts, RowsRef<Key, Value> outgoing) {
  Region const region("hashgraph::reorganize");
  Index const groups = partition.first_groups.back();
  auto const starts = ctx.template allocate<Index>("hashgraph::reorganize::starts", groups + 1);
  path::group(ctx, std::move(input), partition.group_of(hasher),
              Groups<Key, Value>{outgoing, groups, as_offsets(starts.data)}, bin_counts);
  return plan_for_groups(ctx, partition, starts);
}

} // namespace hashgraph::detail
