// The queries across ranks: route, answer on the owner, and bring the replies home. All are collective.
#pragma once

#include <hashgraph/detail/local_queries.hpp>
#include <hashgraph/detail/route.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace hashgraph::detail {

template <class Storage, class Body>
void run_call(Shards<Storage> const& table, char const* call, Body const& body) {
  if (!table.partition) return run_named(call, body);
  table.comm().run(call, Shards<Storage>::signature, body);
}

template <class Storage>
Storage const& local_part(Shards<Storage> const& table) {
  return table.local;
}

template <class Storage>
Index total_over_ranks(Shards<Storage> const& table, Index mine) {
  if (table.alone()) return mine;
  auto const all = table.comm().all_gather(mine);
  return std::accumulate(all.begin(), all.end(), Index{0}, Total::add);
}

template <class Ctx, class Storage, class Key>
OffsetBuffer reply_with_counts(Ctx const& ctx, Link<Ctx>& link, Shards<Storage> const& table, Route<Key> const& route) {
  Index const largest = *std::max_element(table.sizes.begin(), table.sizes.end());
  auto const counts = ctx.allocate_offsets("hashgraph::reply::counts", route.received.size, largest);
  probe(ctx, "hashgraph::probe::count", table.local.lookup(), probes_of(route.received), WriteLength{counts.at});
  auto replies = ctx.allocate_offsets("hashgraph::reply::received", route.back.receive.back(), largest);
  Region const region("hashgraph::exchange");
  exchange_bytes(link.channel(), route.back, counts.at.element_bytes(), counts.at.data, replies.at.data);
  return replies;
}

template <class Ctx, class Storage, class Key, class Sink>
void answer_counts(Ctx const& whole, Shards<Storage> const& table, Buffer<Key const> const& queries, Sink const& sink) {
  if (table.alone()) return answer_counts(whole, table.local, queries, sink);
  route_in_batches(whole, table, queries, [&](Ctx const& ctx, Link<Ctx>& link, Route<Key> const& route, Index first) {
    auto const replies = reply_with_counts(ctx, link, table, route);
    for_each(ctx, "hashgraph::reply::deliver", route.slots.size,
             DeliverCount<Sink>{{replies.at, route.slots.data}, first, sink});
  });
}

template <class Ctx, class Storage, class Key>
Index sum_counts(Ctx const& whole, Shards<Storage> const& table, Buffer<Key const> const& queries) {
  if (table.alone()) return sum_counts(whole, table.local, queries);
  Total total;
  route_in_batches(whole, table, queries, [&](Ctx const& ctx, Link<Ctx>& link, Route<Key> const& route, Index) {
    auto const replies = reply_with_counts(ctx, link, table, route);
    total += Total{sum(ctx, "hashgraph::reply::sum", route.slots.size, RepliedCounts{replies.at, route.slots.data})};
  });
  return total_over_ranks(table, total.value);
}

/// A flag travels with each value, since every rank may have its own `missing`.
template <class Lookup>
struct ReplyWithValue {
  static constexpr bool reads_values = true;
  WriteValue<Lookup> write_value;
  bool* found;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match match) const {
    write_value(i, match);
    found[i] = match.count != 0;
  }
};

template <class Value>
struct DeliverValue {
  Value const* values;
  bool const* found;
  Row const* slots;
  Index first;
  Strided<Value> out;
  Value missing;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const {
    Row const slot = slots[i];
    prefetch_next_line(values + slot);
    prefetch_next_line(found + slot);
    out.set(first + i, pick(found[slot], values[slot], missing));
  }
};

template <class Ctx, class Storage, class Key, class Value>
void find_values(Ctx const& whole, Shards<Storage> const& table, Buffer<Key const> const& queries, Strided<Value> out,
                 Value const& missing) {
  if (table.alone()) return find_values(whole, table.local, queries, out, missing);
  auto const lookup = table.local.lookup();
  route_in_batches(whole, table, queries, [&](Ctx const& ctx, Link<Ctx>& link, Route<Key> const& route, Index first) {
    auto const replies = ctx.template allocate_columns<bool, Value>("hashgraph::reply::values", route.received.size);
    probe(ctx, "hashgraph::probe::find", lookup, probes_of(route.received),
          ReplyWithValue<typename Storage::Lookup>{{lookup, {replies.values.data, 1}, missing}, replies.keys.data});
    auto const values = link.exchange(route.back, replies.values);
    auto const found = link.exchange(route.back, replies.keys);
    for_each(ctx, "hashgraph::reply::deliver", route.slots.size,
             DeliverValue<Value>{values.data, found.data, route.slots.data, first, out, missing});
  });
}

/// From the starts of each rank's segments to the starts of their items. Waits for the instance.
template <class Ctx>
std::vector<Index> item_starts(Ctx const& ctx, std::vector<Index> const& segment_starts, Offsets offsets) {
  auto const starts = ctx.upload("hashgraph::reply::starts", segment_starts);
  Index* const start = starts.data;
  for_each(
      ctx, "hashgraph::reply::find_starts", starts.size, KOKKOS_LAMBDA(Index i) { start[i] = offsets[start[i]]; });
  return ctx.download(start, starts.size);
}

template <class Ctx, class Storage, class Key, class Value = typename Storage::Value>
Retrieved<Value, typename Ctx::memory_space> retrieve_values(Ctx const& ctx, Shards<Storage> const& table,
                                                             Buffer<Key const> const& queries) {
  using Space = typename Ctx::memory_space;
  if (table.alone()) return retrieve_values(ctx, table.local, queries);
  Link<Ctx> link(ctx, table.comm(), table.partition->transport);
  auto const route = route_queries(ctx, link, table, queries);

  // The counts go home first, so that every size is known before any value is stored.
  auto const match_offsets = ctx.template allocate<Index>("hashgraph::matches::offsets", route.received.size + 1);
  auto const matches = locate_matches(ctx, table.local.lookup(), probes_of(route.received), match_offsets.data);
  auto const counts = ctx.template allocate<Index>("hashgraph::reply::counts", route.received.size);
  Offsets const matched = matches.offsets;
  Index* const count = counts.data;
  for_each(
      ctx, "hashgraph::reply::count", counts.size, KOKKOS_LAMBDA(Index i) { count[i] = matched.length(i); });
  auto const replied = link.exchange(route.back, counts);
  auto const slot_starts = ctx.template allocate<Index>("hashgraph::reply::offsets", replied.size + 1);
  scan(ctx, "hashgraph::reply::scan", replied.size, StoredLengths{as_offsets(replied.data)},
       as_offsets(slot_starts.data));

  auto const offsets = allocate_view<Index, Space>("hashgraph::retrieve::offsets", queries.size + 1);
  scan(ctx, "hashgraph::reply::scan", queries.size, RepliedCounts{as_offsets(replied.data), route.slots.data},
       as_offsets(offsets.data()));
  Index const total = checked_total(ctx.read(as_offsets(offsets.data()), queries.size));
  auto const values = allocate_view<Value, Space>("hashgraph::retrieve::values", total);
  auto const outgoing = ctx.template allocate<Value>("hashgraph::reply::values", matches.total);
  ExchangePlan const plan{item_starts(ctx, route.back.send, matched),
                          item_starts(ctx, route.back.receive, as_offsets(slot_starts.data))};
  link.comm().agree();
  visit_matches(ctx, table.local.lookup(), matches, StoreMatch<Value>{outgoing.data});
  auto const incoming = link.exchange(plan, outgoing);

  Value const* const from = incoming.data;
  Value* const to = values.data();
  Index const* const slot_start = slot_starts.data;
  Row const* const slots = route.slots.data;
  for_each_span(
      ctx, "hashgraph::reply::deliver", as_offsets(offsets.data()), queries.size, total,
      KOKKOS_LAMBDA(Index query, Index begin, Index end, Index start) {
        for (Index k = begin; k < end; ++k) store(to, start + k, from[slot_start[slots[query]] + k]);
      });
  return {offsets, values};
}

/// Every copy of a hot query travels here, since the callback runs on the owner for each of them.
template <class Ctx, class Storage, class Key, class Callback>
void call_for_matches(Ctx const& ctx, Shards<Storage> const& table, Buffer<Key const> const& queries,
                      Callback const& callback) {
  if (table.alone()) return call_for_matches(ctx, table.local, queries, callback);
  auto const rows = row_numbers<Index>(ctx, queries.size, first_row(table.comm(), queries.size));
  auto const received = send_to_owners(ctx, table, Input<Key, Index>{queries, rows}).items;
  call_for_matches(ctx, table.local, received.keys, callback, received.values.data);
}

template <class Ctx, class Storage, class Other>
Index intersect(Ctx const& ctx, Shards<Storage> const& table, Shards<Other> const& other) {
  if (table.partition && other.partition &&
      (table.partition->first_hashes != other.partition->first_hashes || !table.comm().same_ranks_as(other.comm()))) {
    fail("the tables are not aligned; make the second with build_aligned of the first");
  }
  return total_over_ranks(table, intersect(ctx, table.local, other.local));
}

} // namespace hashgraph::detail
