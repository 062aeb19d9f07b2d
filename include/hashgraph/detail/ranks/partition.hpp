// Phase 1: counts the keys into global bins, and gives each rank a range of nearly equal count.
#pragma once

#include <hashgraph/detail/local/path.hpp>
#include <hashgraph/detail/ranks/link.hpp>
#include <hashgraph/detail/ranks/splits.hpp>

#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

namespace hashgraph::detail {

/// Who owns which hashes. Aligned tables share one.
struct Partition {
  std::shared_ptr<Communicator const> comm;
  Transport transport = Transport::direct;
  std::vector<Index> first_hashes{0, two_to(32)};
  /// Rows are sent in groups of neighbouring bins. Empty on one rank.
  Array<std::uint32_t> groups;     ///< Of each global bin.
  std::vector<Index> first_groups; ///< Of each rank, and then their number.

  HashInterval interval() const {
    auto const rank = static_cast<std::size_t>(comm->rank());
    return {first_hashes[rank], first_hashes[rank + 1]};
  }

  /// A key's group, and with that its owner.
  template <class Hasher>
  GroupOf<Hasher> group_of(Hasher const& hasher) const {
    return {{hasher, static_cast<std::uint32_t>(groups.size)}, groups.data};
  }
};

/// Collective: fills in a partition that has its communicator. Returns what `path::histogram` did, for phase 2.
template <class Ctx, class Key, class Hasher>
Array<Index> partition_keys(Ctx const& ctx, Partition& partition, Array<Key const> const& keys, Hasher const& hasher) {
  Communicator const& comm = *partition.comm;
  partition.transport = agree_on_settings(comm, ctx.options, memory_kind<typename Ctx::memory_space>);
  if (comm.size() == 1) return {};

  Region const region("hashgraph::partition");
  Options const& options = ctx.options;
  auto const sizes = comm.all_gather(keys.size);
  auto const total = static_cast<double>(std::accumulate(sizes.begin(), sizes.end(), Index{0}));
  double const range = options.hash_range != 0 ? static_cast<double>(options.hash_range) : total / options.load_factor;
  Index const bins = options.global_bins != 0 ? options.global_bins : default_global_bins(range, comm.size());
  auto const counts = allocate_filled<Index>(ctx, "hashgraph::histogram::counts", bins, 0);
  auto bin_counts = path::histogram(ctx, keys, BinOf<Hasher>{hasher, static_cast<std::uint32_t>(bins)}, counts.data);
  Link<Ctx> link(ctx, comm, partition.transport);
  sum_over_ranks(link.channel(), counts.data, bins);

  auto const first_bins = split_bins(ctx.download(counts.data, bins), comm.size());
  partition.first_hashes = first_hashes(first_bins);
  auto groups = group_bins(first_bins, path::sender_groups(ctx));
  partition.groups = ctx.upload("hashgraph::table::groups", groups.of_bins, Lifetime::table);
  partition.first_groups = std::move(groups.firsts);
  return bin_counts;
}

} // namespace hashgraph::detail
