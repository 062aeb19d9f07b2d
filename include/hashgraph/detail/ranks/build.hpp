// A table across ranks, and the four phases that build it.
#pragma once

#include <hashgraph/detail/local/build.hpp>
#include <hashgraph/detail/ranks/reorganize.hpp>

#include <memory>
#include <numeric>
#include <utility>
#include <vector>

namespace hashgraph::detail {

/// What a rank knows of the others' parts of a table.
struct Shares {
  std::shared_ptr<Partition const> partition; ///< Null if default-constructed or moved from.
  std::vector<Index> sizes;                   ///< Of every rank's part.

  bool alone() const { return !partition || partition->comm->size() == 1; }
  Communicator const& comm() const { return *partition->comm; }
};

template <class Key, class Value>
struct Arrived {
  Rows<Key const, Value const> rows; ///< Those that this rank owns, in rank order.
  Rows<Key, Value> spent;            ///< The send buffer, unless it is the workspace's.
};

/// Phases 2 and 3. Collective.
template <class Ctx, class Hasher, class Key, class Value>
Arrived<Key, Value> send_to_owners(Ctx const& ctx, Partition const& partition, Hasher const& hasher,
                                   Rows<Key const, Value const> input, Array<Index> const& bin_counts = {}) {
  Link<Ctx> link(ctx, *partition.comm, partition.transport);
  // A little more, so that the table can take this memory over if the rank receives about as much as it sends.
  auto const outgoing =
      ctx.template allocate_rows<Key, Value>("hashgraph::reorganize::rows", input.size() + input.size() / 128);
  ExchangePlan const plan = reorganize(ctx, partition, std::move(input), hasher, bin_counts, outgoing.ref());
  auto const keys = link.exchange(plan, outgoing.keys);
  auto const values = link.exchange(plan, outgoing.values);
  return {{keys.as_const(), values.as_const()}, ctx.workspace == nullptr ? outgoing : Rows<Key, Value>{}};
}

/// Phases 2 to 4, for a table whose partition is set. Collective.
template <class Ctx, class Storage, class Key, class Value>
void distribute(Ctx const& ctx, Shares& shares, Storage& local, Rows<Key const, Value const> input,
                Array<Index> const& bin_counts = {}) {
  Arrived<Key, Value> arrived{std::move(input), {}};
  if (!shares.alone())
    arrived = send_to_owners(ctx, *shares.partition, local.hasher, std::move(arrived.rows), bin_counts);
  build_locally(ctx, local, std::move(arrived.rows), shares.partition ? shares.partition->interval() : HashInterval{},
                std::move(arrived.spent));
  shares.sizes = shares.alone() ? std::vector<Index>{local.size()} : shares.comm().all_gather(local.size());
}

/// All four phases. Collective.
template <class Ctx, class Storage, class Key, class Value>
void build_across(Ctx const& ctx, std::shared_ptr<Communicator const> const& comm, Shares& shares, Storage& local,
                  Rows<Key const, Value const> input) {
  auto const partition = std::make_shared<Partition>();
  partition->comm = comm;
  auto const bin_counts = partition_keys(ctx, *partition, input.keys, local.hasher);
  shares.partition = partition;
  distribute(ctx, shares, local, std::move(input), bin_counts);
}

/// Collective: the number of this rank's first row, when rows are numbered in rank order.
inline Index first_row(Communicator const& comm, Index rows) {
  auto const all = comm.all_gather(rows);
  return std::accumulate(all.begin(), all.begin() + comm.rank(), Index{0});
}

} // namespace hashgraph::detail
