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

/// Phases 2 and 3: returns the items that this rank owns, in rank order. Collective.
template <class Ctx, class Storage, class Key, class Value>
Input<Key, Value> send_to_owners(Ctx const& ctx, Shards<Storage> const& table, Input<Key, Value> input) {
  Link<Ctx> link(ctx, table.comm(), table.partition->transport);
  auto outgoing = reorganize(ctx, table.comm(), std::move(input), OwnerOf(table.local.hasher, *table.partition));
  auto const keys = link.exchange(outgoing.plan, outgoing.items.keys);
  outgoing.items.keys = {};
  return {keys.as_const(), link.exchange(outgoing.plan, outgoing.items.values).as_const()};
}

/// Phases 2 to 4, for a table whose partition is set. Collective.
template <class Ctx, class Storage, class Key, class Value>
void distribute(Ctx const& ctx, Shards<Storage>& table, Input<Key, Value> input) {
  if (!table.alone()) input = send_to_owners(ctx, table, std::move(input));
  build(ctx, table.local, std::move(input), table.partition ? table.partition->interval() : HashInterval{});
  table.sizes = table.alone() ? std::vector<Index>{table.local.size()} : table.comm().all_gather(table.local.size());
}

/// All four phases. Collective.
template <class Ctx, class Storage, class Key, class Value>
void build_across(Ctx const& ctx, std::shared_ptr<Communicator const> const& comm, Shards<Storage>& table,
                  Input<Key, Value> input) {
  table.partition = partition_keys(ctx, comm, input.keys, table.local.hasher);
  distribute(ctx, table, std::move(input));
}

/// Collective: the number of this rank's first row, when rows are numbered in rank order.
inline Index first_row(Communicator const& comm, Index rows) {
  auto const all = comm.all_gather(rows);
  return std::accumulate(all.begin(), all.begin() + comm.rank(), Index{0});
}

} // namespace hashgraph::detail
