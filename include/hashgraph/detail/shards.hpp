// A table across ranks, and the four phases that build it.
#pragma once

#include <hashgraph/detail/build.hpp>
#include <hashgraph/detail/partition.hpp>
#include <hashgraph/detail/reorganize.hpp>

#include <memory>
#include <numeric>
#include <utility>
#include <vector>

namespace hashgraph::detail {

template <class Storage>
struct Shards {
  using Key = typename Storage::Key;
  using Value = typename Storage::Value;
  using KeysOnly = Shards<typename Storage::KeysOnly>;

  Storage local;
  std::shared_ptr<Partition const> partition; ///< Null if default-constructed or moved from.
  std::vector<Index> sizes;                   ///< Of every rank's part.

  Index size() const { return std::accumulate(sizes.begin(), sizes.end(), Index{0}); }
  bool alone() const { return !partition || partition->comm->size() == 1; }
  Communicator const& comm() const { return *partition->comm; }

  static constexpr std::uint32_t signature = sizeof(Key) * 65599 + (has_values<Value> ? sizeof(Value) : 0);
};

template <class Key, class Value>
struct Arrived {
  Input<Key, Value> items;   ///< Those that this rank owns, in rank order.
  Columns<Key, Value> spent; ///< The send buffer, unless it is the workspace's.
};

/// Phases 2 and 3. Collective.
template <class Ctx, class Storage, class Key, class Value>
Arrived<Key, Value> send_to_owners(Ctx const& ctx, Shards<Storage> const& table, Input<Key, Value> input,
                                   Buffer<Index> const& bin_counts = {}) {
  Link<Ctx> link(ctx, table.comm(), table.partition->transport);
  auto const outgoing = reorganize(ctx, *table.partition, std::move(input), table.local.hasher, bin_counts);
  auto const keys = link.exchange(outgoing.plan, outgoing.items.keys);
  auto const values = link.exchange(outgoing.plan, outgoing.items.values);
  return {{keys.as_const(), values.as_const()}, ctx.workspace == nullptr ? outgoing.items : Columns<Key, Value>{}};
}

/// Phases 2 to 4, for a table whose partition is set. Collective.
template <class Ctx, class Storage, class Key, class Value>
void distribute(Ctx const& ctx, Shards<Storage>& table, Input<Key, Value> input, Buffer<Index> const& bin_counts = {}) {
  Arrived<Key, Value> arrived{std::move(input), {}};
  if (!table.alone()) arrived = send_to_owners(ctx, table, std::move(arrived.items), bin_counts);
  build(ctx, table.local, std::move(arrived.items), table.partition ? table.partition->interval() : HashInterval{},
        std::move(arrived.spent));
  table.sizes = table.alone() ? std::vector<Index>{table.local.size()} : table.comm().all_gather(table.local.size());
}

/// All four phases. Collective.
template <class Ctx, class Storage, class Key, class Value>
void build_across(Ctx const& ctx, std::shared_ptr<Communicator const> const& comm, Shards<Storage>& table,
                  Input<Key, Value> input) {
  auto const phase_1 = partition_keys(ctx, comm, input.keys, table.local.hasher);
  table.partition = phase_1.partition;
  distribute(ctx, table, std::move(input), phase_1.bin_counts);
}

/// Collective: the number of this rank's first row, when rows are numbered in rank order.
inline Index first_row(Communicator const& comm, Index rows) {
  auto const all = comm.all_gather(rows);
  return std::accumulate(all.begin(), all.begin() + comm.rank(), Index{0});
}

} // namespace hashgraph::detail
