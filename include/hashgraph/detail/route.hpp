// Sending queries to the ranks that own them, and remembering where each reply belongs.
#pragma once

#include <hashgraph/detail/hot_queries.hpp>
#include <hashgraph/detail/shards.hpp>

#include <cstdint>

namespace hashgraph::detail {

template <class Key>
struct Route {
  Buffer<Key const> received; ///< The queries that this rank must answer.
  ExchangePlan back;          ///< Takes one reply to each of them home.
  Buffer<Row const> slots;    ///< For each of this rank's queries, the place of its reply.
};

struct StoredLabel {
  Row const* labels;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION Row operator()(Key const& /*key*/, Row row) const {
    return labels[row];
  }
};

/// Collective.
template <class Ctx, class Storage, class Key>
Route<Key> route_queries(Ctx const& ctx, Link<Ctx>& link, Shards<Storage> const& table,
                         Buffer<Key const> const& queries) {
  if (queries.size > UINT32_MAX) fail(queries.size, " queries on one rank, but this call routes at most ", UINT32_MAX);
  auto const& local = table.local;
  auto const stay = static_cast<Row>(link.comm().size());
  auto const hot = find_hot_queries(ctx, queries, local.hasher, link.comm().size());
  LeaderOf<Key, typename Storage::Hasher, typename Storage::Equal> const leader_of{
      queries.data, local.hasher, local.equal, hot.data, static_cast<std::uint64_t>(hot.size - 1)};

  // One array holds each query's destination, and then its slot.
  auto const slots = ctx.template allocate<Row>("hashgraph::route::slots", queries.size);
  Row* const slot_of = slots.data;
  Key const* const keys = queries.data;
  OwnerOf const owner_of(local.hasher, *table.partition);
  for_each(
      ctx, "hashgraph::route::owners", queries.size,
      KOKKOS_LAMBDA(Index i) { slot_of[i] = owner_of(keys[i], NoValue{}); });
  for_each(
      ctx, "hashgraph::route::hold_back", hot.size != 0 ? queries.size : 0, KOKKOS_LAMBDA(Index i) {
        if (leader_of(i) != i) slot_of[i] = stay;
      });
  auto const outgoing = reorganize(ctx, link.comm(), Input<Key, Row>{queries, row_numbers<Row>(ctx, queries.size, 0)},
                                   StoredLabel{slot_of});

  Row const* const rows = outgoing.items.values.data;
  Index const sent = outgoing.plan.send.back();
  for_each(
      ctx, "hashgraph::route::note_slots", sent,
      KOKKOS_LAMBDA(Index slot) { slot_of[rows[slot]] = static_cast<Row>(slot); });
  for_each(
      ctx, "hashgraph::route::share_slots", queries.size - sent,
      KOKKOS_LAMBDA(Index i) { slot_of[rows[sent + i]] = slot_of[leader_of(rows[sent + i])]; });
  return {link.exchange(outgoing.plan, outgoing.items.keys).as_const(), outgoing.plan.reversed(), slots.as_const()};
}

/// Collective: routes the queries a batch at a time, and calls `answer(ctx, link, route, first query)`.
/// Memory stays bounded, and on the host, in the cache.
template <class Ctx, class Storage, class Key, class Answer>
void route_in_batches(Ctx ctx, Shards<Storage> const& table, Buffer<Key const> const& queries, Answer const& answer) {
  // More ranks need larger batches, or their messages would shrink.
  Index const usual = max(two_to(Ctx::has_host_path ? 18 : 24), two_to(12) * table.comm().size());
  Index const batch = ctx.options.query_batch != 0 ? ctx.options.query_batch : min<Index>(usual, UINT32_MAX);
  Index const batches = table.comm().maximum({divide_up(queries.size, batch)})[0];
  Workspace between_batches;
  if (ctx.workspace == nullptr) ctx.workspace = &between_batches;
  Link<Ctx> link(ctx, table.comm(), table.partition->transport);
  for (Index number = 0; number < batches; ++number) {
    Index const first = min(number * batch, queries.size);
    answer(ctx, link, route_queries(ctx, link, table, queries.slice(first, min(first + batch, queries.size))), first);
  }
}

} // namespace hashgraph::detail
