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

/// Collective.
template <class Ctx, class Storage, class Key>
Route<Key> route_queries(Ctx const& ctx, Link<Ctx>& link, Shards<Storage> const& table,
                         Buffer<Key const> const& queries) {
  if (queries.size > UINT32_MAX) fail(queries.size, " queries on one rank, but this call routes at most ", UINT32_MAX);
  auto const& local = table.local;
  auto const stay = static_cast<Row>(table.partition->first_groups.back());
  auto const hot = find_hot_queries(ctx, queries, local.hasher, link.comm().size());
  LeaderOf<Key, typename Storage::Hasher, typename Storage::Equal> const leader_of{
      queries.data, local.hasher, local.equal, hot.data, static_cast<std::uint64_t>(hot.size - 1)};

  // One array holds each query's group, and then its slot. The copies of a hot query stay behind, in a last group.
  auto const slots = labels_of(ctx, queries, OwnerOf(local.hasher, *table.partition));
  Row* const slot_of = slots.data;
  Index const checked = hot.size != 0 ? queries.size : 0;
  for_each(
      ctx, "hashgraph::route::hold_back", checked, KOKKOS_LAMBDA(Index i) {
        if (leader_of(i) != i) slot_of[i] = stay;
      });
  auto const outgoing = ctx.template allocate<Key>("hashgraph::route::queries", queries.size);
  auto const starts = ctx.template allocate<Index>("hashgraph::route::starts", stay + 2);
  group_queries(ctx, queries, slot_of, stay + 1, outgoing.data, as_offsets(starts.data));
  auto const plan = plan_for_groups(ctx, *table.partition, starts);
  Index const sent = plan.send.back();
  for_each(
      ctx, "hashgraph::route::share_slots", checked, KOKKOS_LAMBDA(Index i) {
        if (slot_of[i] >= sent) slot_of[i] = slot_of[leader_of(i)];
      });
  auto back = plan.reversed();
  auto const received = link.exchange(plan, outgoing);
  return {received.as_const(), std::move(back), slots.as_const()};
}

/// On a GPU it is half of a local batch, since it takes twice the memory.
template <class Ctx, class Storage>
Index routed_query_batch(Ctx const& ctx, Shards<Storage> const& table) {
  return usual_query_batch(ctx, table.local) / (ctx.on_host_path() ? 1 : 2);
}

/// Collective: routes the queries a batch at a time, and calls `answer(ctx, link, route, first query)`.
/// Memory stays bounded.
template <class Ctx, class Storage, class Key, class Answer>
void route_in_batches(Ctx ctx, Shards<Storage> const& table, Buffer<Key const> const& queries, Answer const& answer) {
  // More ranks need larger batches, or their messages would shrink.
  Index const usual = max(routed_query_batch(ctx, table), two_to(12) * table.comm().size());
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
