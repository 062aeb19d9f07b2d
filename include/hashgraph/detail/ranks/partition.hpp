// Phase 1: counts the keys into global bins, and gives each rank a range of nearly equal count.
#pragma once

#include <hashgraph/detail/local/path.hpp>
#include <hashgraph/detail/ranks/link.hpp>
#include <hashgraph/detail/ranks/splits.hpp>

#include <cstdint>
#include <utility>
#include <vector>

namespace hashgraph::detail {

/// Who owns which hashes. Aligned tables share one.
struct Partition : Network {
  std::vector<Index> first_hashes{0, two_to(32)};
  BinMap bins;
  Array<std::uint32_t> owners; ///< Empty on one rank.
  Array<std::uint32_t> cuts;

  template <class Hasher>
  OwnerOf<Hasher> owner_of(Hasher const& hasher) const {
    return {{hasher, bins}, owners.data, cuts.data};
  }
};

/// Collective: fills in a partition that has its communicator. Returns what `path::histogram` did, for phase 2.
template <class Ctx, class Key, class Hasher>
Array<Index> partition_keys(Ctx const& ctx, Partition& partition, Array<Key const> const& keys, Hasher const& hasher) {
  Communicator const& comm = *partition.comm;
  Options const& options = ctx.options;
  constexpr MemoryKind memory = memory_kind<typename Ctx::memory_space>;
  partition.transport = choose_transport(options.transport, memory, facts_of_this_mpi());
  partition.may_stage = memory != MemoryKind::host;
  if (comm.size() == 1) return {};

  Region const region("hashgraph::partition");
  Splits splits;
  splits.count_again = {
      static_cast<std::uint32_t>(options.global_bins != 0 ? options.global_bins : default_global_bins(comm.size()))};
  Array<Index> bin_counts;
  while (splits.count_again) {
    partition.bins = *splits.count_again;
    auto const counts = allocate_filled<Index>(ctx, "hashgraph::histogram::counts", partition.bins.bins(), 0);
    bin_counts = path::histogram(ctx, keys, BinOf<Hasher>{hasher, partition.bins}, counts.data);
    auto const summed = sum_and_settle(partition, options, ctx.download(counts.data, counts.size));
    splits = split_hashes(partition.bins, summed, comm.size(), options.global_bins == 0);
  }
  partition.first_hashes = std::move(splits.first_hashes);
  partition.owners = ctx.upload("hashgraph::table::owners", splits.owners, Lifetime::table);
  if (splits.cuts.empty()) return bin_counts;
  partition.cuts = ctx.upload("hashgraph::table::owners", splits.cuts, Lifetime::table);
  return {};
}

} // namespace hashgraph::detail
