// Phase 1: counts the keys into global bins, and gives each rank a range of nearly equal count.
#pragma once

#include <hashgraph/detail/bucket_map.hpp>
#include <hashgraph/detail/histogram.hpp>
#include <hashgraph/detail/link.hpp>
#include <hashgraph/detail/query_order.hpp>
#include <hashgraph/detail/splits.hpp>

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
  /// Items are sent in groups of neighbouring bins. Empty on one rank.
  Buffer<std::uint32_t> groups;    ///< Of each global bin.
  std::vector<Index> first_groups; ///< Of each rank, and then their number.

  HashInterval interval() const {
    auto const rank = static_cast<std::size_t>(comm->rank());
    return {first_hashes[rank], first_hashes[rank + 1]};
  }
};

template <class Hasher>
struct GlobalBinOf {
  Hasher hasher;
  std::uint32_t bins;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION std::uint32_t operator()(Key const& key) const {
    return scale(top_32_bits(hasher(key)), bins);
  }
};

template <class Hasher, class Key, class Value>
void label_block(GlobalBinOf<Hasher> const& label, Items<Key const, Value const> in, Index size,
                 std::uint32_t* __restrict bins) {
  for (Index i = 0; i < size; ++i) bins[i] = top_32_bits(label.hasher(in.keys[i]));
  cpu::multiply_high(bins, size, label.bins);
}

/// A key's group, and with that its owner.
template <class Hasher>
struct OwnerOf {
  GlobalBinOf<Hasher> bin_of;
  std::uint32_t const* groups;

  OwnerOf(Hasher const& hasher, Partition const& partition)
      : bin_of{hasher, static_cast<std::uint32_t>(partition.groups.size)}, groups(partition.groups.data) {}

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION std::uint32_t operator()(Key const& key) const {
    return groups[bin_of(key)];
  }
};

template <class Hasher, class Key, class Value>
void label_block(OwnerOf<Hasher> const& label, Items<Key const, Value const> in, Index size,
                 std::uint32_t* __restrict bins) {
  label_block(label.bin_of, in, size, bins);
  HASHGRAPH_UNROLL_8
  for (Index i = 0; i < size; ++i) bins[i] = label.groups[bins[i]];
}

struct Partitioned {
  std::shared_ptr<Partition const> partition;
  Buffer<Index> bin_counts; ///< Histogram::by_worker, which spares phase 2 its counting pass.
};

/// Collective.
template <class Ctx, class Key, class Hasher>
Partitioned partition_keys(Ctx const& ctx, std::shared_ptr<Communicator const> const& comm,
                           Buffer<Key const> const& keys, Hasher const& hasher) {
  auto partition = std::make_shared<Partition>();
  partition->comm = comm;
  partition->transport = agree_on_settings(*comm, ctx.options, memory_kind<typename Ctx::memory_space>);
  if (comm->size() == 1) return {partition, {}};

  Region const region("hashgraph::partition");
  Options const& options = ctx.options;
  auto const sizes = comm->all_gather(keys.size);
  double const range =
      options.hash_range != 0
          ? static_cast<double>(options.hash_range)
          : static_cast<double>(std::accumulate(sizes.begin(), sizes.end(), Index{0})) / options.load_factor;
  Index const bins = options.global_bins != 0 ? options.global_bins : default_global_bins(range, comm->size());
  auto const [counts, by_worker] =
      histogram(ctx, keys, GlobalBinOf<Hasher>{hasher, static_cast<std::uint32_t>(bins)}, bins);
  Link<Ctx> link(ctx, *comm, partition->transport);
  sum_over_ranks(link.channel(), counts.data, bins);

  auto const first_bins = split_bins(ctx.download(counts.data, bins), comm->size());
  partition->first_hashes = first_hashes(first_bins);
  // On the host, finer groups cost no more to make, and the owner then works through its table in order.
  auto groups = group_bins(first_bins, ctx.on_host_path() ? host_query_groups : 0);
  partition->groups = ctx.upload("hashgraph::table::groups", groups.of_bins, Lifetime::table);
  partition->first_groups = std::move(groups.firsts);
  return {partition, by_worker};
}

} // namespace hashgraph::detail
