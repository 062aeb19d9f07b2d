// Phase 2: groups a rank's rows by the rank that they go to.
#pragma once

#include <hashgraph/detail/ranks/partition.hpp>

#include <utility>
#include <vector>

namespace hashgraph::detail {

/// Collective: the plan for rows whose groups, 2^bits for each rank, start at `starts`.
template <class Ctx>
ExchangePlan plan_for_groups(Ctx const& ctx, Communicator const& comm, Array<Index> const& starts, int bits) {
  auto rank_starts = ctx.download(starts.data, starts.size);
  auto const ranks = static_cast<std::size_t>(comm.size());
  for (std::size_t rank = 0; rank <= ranks; ++rank) rank_starts[rank] = rank_starts[rank << bits];
  rank_starts.resize(ranks + 1);
  return plan_exchange(comm, std::move(rank_starts));
}

/// Collective. `bin_counts` is what phase 1 found for these rows, or empty.
template <class Ctx, class Key, class Value, class Hasher>
ExchangePlan reorganize(Ctx const& ctx, Partition const& partition, Rows<Key const, Value const> input,
                        Hasher const& hasher, Array<Index> const& bin_counts, RowsRef<Key, Value> outgoing) {
  Region const region("hashgraph::reorganize");
  Index const ranks = partition.comm->size();
  auto const starts = ctx.template allocate<Index>("hashgraph::reorganize::starts", ranks + 1);
  path::group(ctx, std::move(input), partition.owner_of(hasher),
              Groups<Key, Value>{outgoing, ranks, as_offsets(starts.data)}, bin_counts);
  return plan_for_groups(ctx, *partition.comm, starts, 0);
}

} // namespace hashgraph::detail
