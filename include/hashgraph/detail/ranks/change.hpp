// Changing a table across ranks: the batch goes to the owners, and the table's own rows only to balance them again.
#pragma once

#include <hashgraph/detail/change/update.hpp>
#include <hashgraph/detail/ranks/all_ranks.hpp>

#include <memory>
#include <utility>

namespace hashgraph::detail {

/// Collective: the same rows, over splits that suit `keys`. All copies of a key move together, so they keep their
/// order.
template <class Ctx, class Storage, class Key>
AllRanks<Storage> split_anew(Ctx const& ctx, AllRanks<Storage> const& table, Array<Key const> const* keys = nullptr) {
  auto rows = rows_of(ctx, table.local.contents().main);
  auto const partition = std::make_shared<Partition>();
  partition->comm = table.partition->comm;
  auto const found = partition_keys(ctx, *partition, keys != nullptr ? *keys : rows.keys, table.local.hasher);
  AllRanks<Storage> next{{table.local.template empty_alike<typename Storage::Value>(), partition}};
  distribute(ctx, next, std::move(rows), keys == nullptr ? found : BinCounts{});
  return next;
}

/// Collective.
template <class Ctx, class Storage, class Key, class Value, class Change>
AllRanks<Storage> changed(Ctx const& ctx, AllRanks<Storage> table, Rows<Key const, Value const> batch,
                          Change const& change) {
  if (table.alone()) {
    table.local = changed(ctx, OneDevice<Storage>{table.local}, std::move(batch), change).local;
    table.set_sizes({table.local.size()});
    return table;
  }
  Communicator const& comm = table.comm();
  Index const rows = comm.total(batch.size());
  // Splits that a few keys have set might send a large batch to one rank.
  if (Change::adds_keys && rows / 4 > table.total && rows > 1024 * Index{comm.size()})
    table = split_anew(ctx, table, &batch.keys);
  auto owned = send_to_owners(ctx, *table.partition, table.local.hasher, std::move(batch)).rows;
  auto const total_of = [&](Index size) {
    table.set_sizes(sizes_of_ranks(comm, size));
    return table.total;
  };
  table.local = change(share_of_buckets<Storage>(ctx, comm), table.local, std::move(owned), TotalOf(&total_of));
  table.balance.rows_since += rows;
  if (table.balance.is_lost(table.total, table.largest, comm.size())) return split_anew<Ctx, Storage, Key>(ctx, table);
  return table;
}

} // namespace hashgraph::detail
