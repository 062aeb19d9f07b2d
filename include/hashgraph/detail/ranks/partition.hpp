// Phase 1: counts the keys into global bins, and gives each rank a range of nearly equal count.
#pragma once

#include <hashgraph/detail/local/path.hpp>
#include <hashgraph/detail/ranks/link.hpp>
#include <hashgraph/detail/ranks/splits.hpp>

#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

namespace hashgraph::detail {

/// Who owns which hashes. Aligned tables share one.
struct Partition {
  std::shared_ptr<Communicator const> comm;
  Transport transport = Transport::direct;
  std::vector<Index> first_hashes{0, two_to(32)};
  BinMap bins;
  Array<std::uint32_t> owners; ///< Of each bin. Empty on one rank.

  template <class Hasher>
  OwnerOf<Hasher> owner_of(Hasher const& hasher) const {
    return {{hasher, bins}, owners.data};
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
  Link<Ctx> link(ctx, comm, partition.transport);
  std::optional<BinMap> finer = BinMap{static_cast<std::uint32_t>(bins)};
  Array<Index> bin_counts;
  std::vector<Index> first_bins;
  while (finer) {
    partition.bins = *finer;
    auto const counts = allocate_filled<Index>(ctx, "hashgraph::histogram::counts", bins, 0);
    bin_counts = path::histogram(ctx, keys, BinOf<Hasher>{hasher, partition.bins}, counts.data);
    sum_over_ranks(link.channel(), counts.data, bins);
    auto const summed = ctx.download(counts.data, bins);
    first_bins = split_bins(summed, comm.size());
    finer = finer_bins(partition.bins, summed, first_bins);
  }
  partition.first_hashes = first_hashes(partition.bins, first_bins);
  partition.owners = ctx.upload("hashgraph::table::owners", owners_of_bins(first_bins), Lifetime::table);
  return bin_counts;
}

} // namespace hashgraph::detail
