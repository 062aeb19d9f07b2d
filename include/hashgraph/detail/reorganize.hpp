// Phase 2: groups a rank's items by the rank that they go to.
#pragma once

#include <hashgraph/detail/group.hpp>
#include <hashgraph/detail/partition.hpp>

#include <utility>
#include <vector>

namespace hashgraph::detail {

template <class Key, class Value>
struct Outgoing {
  Columns<Key, Value> items;
  ExchangePlan plan;
};

/// Collective: the plan for items whose groups start at `starts`.
template <class Ctx>
ExchangePlan plan_for_groups(Ctx const& ctx, Partition const& partition, Buffer<Index> const& starts) {
  auto const group_starts = ctx.download(starts.data, starts.size);
  std::vector<Index> rank_starts = partition.first_groups;
  for (Index& start : rank_starts) start = group_starts[static_cast<std::size_t>(start)];
  return plan_exchange(*partition.comm, std::move(rank_starts));
}

/// From each worker's counts of the global bins to those of the groups.
template <class Ctx>
Buffer<Index> count_groups(Ctx const& ctx, Partition const& partition, Buffer<Index> const& bin_counts) {
  Index const bin_row = padded<Index>(partition.groups.size);
  Index const group_row = padded<Index>(partition.first_groups.back());
  Index const workers = bin_counts.size / bin_row;
  auto counts = allocate_filled<Index>(ctx, "hashgraph::reorganize::counts", workers * group_row, 0);
  for_each(ctx, "hashgraph::reorganize::count", workers, [&](Index worker) {
    for (Index bin = 0; bin < partition.groups.size; ++bin) {
      counts.data[worker * group_row + partition.groups.data[bin]] += bin_counts.data[worker * bin_row + bin];
    }
  });
  return counts;
}

/// Collective. `bin_counts` is what phase 1 found for these items, or empty.
template <class Ctx, class Key, class Value, class Hasher>
Outgoing<Key, Value> reorganize(Ctx const& ctx, Partition const& partition, Input<Key, Value> input,
                                Hasher const& hasher, Buffer<Index> const& bin_counts) {
  Region const region("hashgraph::reorganize");
  Index const groups = partition.first_groups.back();
  OwnerOf const owner_of(hasher, partition);
  // A little more, so that the table can take this memory over if the rank receives about as much as it sends.
  auto items =
      ctx.template allocate_columns<Key, Value>("hashgraph::reorganize::items", input.size() + input.size() / 128);
  auto const starts = ctx.template allocate<Index>("hashgraph::reorganize::starts", groups + 1);
  if (bin_counts.size == 0) {
    group(ctx, std::move(input), owner_of, groups, items.items(), as_offsets(starts.data));
  } else if constexpr (Ctx::has_host_path) {
    scatter_on_host(ctx, Labels<Key, Value, OwnerOf<Hasher>>{input.items(), owner_of}, input.size(), groups,
                    count_groups(ctx, partition, bin_counts), items.items(), as_offsets(starts.data));
  }
  auto plan = plan_for_groups(ctx, partition, starts);
  return {std::move(items), std::move(plan)};
}

} // namespace hashgraph::detail
