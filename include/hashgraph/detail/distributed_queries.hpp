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

/// Answers the routed queries, and brings the answers home.
template <class Ctx, class Storage, class Key, class Answers>
KeptAnswers<Answers> reply(Ctx const& ctx, Link<Ctx>& link, Storage const& local, Route<Key> const& route,
                           Answers const& kind) {
  auto const sent = allocate_answers(ctx, "hashgraph::reply::sent", kind, route.received.size);
  bool is_ordered_here = false;
  // On the host, the senders have ordered them.
  if constexpr (!Ctx::has_host_path) {
    is_ordered_here = is_worth_ordering(ctx, local, route.received.size);
    if (is_ordered_here) answer_in_order(ctx, local, route.received, kind, sent.answers);
  }
  if (!is_ordered_here)
    probe(ctx, "hashgraph::probe::keep", local.lookup(), probes_of(route.received), Keeping<Answers>{sent.answers});
  auto received = allocate_answers(ctx, "hashgraph::reply::received", kind, route.back.receive.back());
  Region const region("hashgraph::exchange");
  sent.answers.columns(received.answers, [&](Index item_bytes, void const* from, void* to) {
    exchange_bytes(link.channel(), route.back, item_bytes, from, to);
  });
  return received;
}

template <class Ctx, class Storage, class Key, class Answers, class Out>
void answer_across(Ctx const& whole, Shards<Storage> const& table, Buffer<Key const> const& queries,
                   Answers const& kind, Out const& out) {
  route_in_batches(whole, table, queries, [&](Ctx const& ctx, Link<Ctx>& link, Route<Key> const& route, Index first) {
    auto const replies = reply(ctx, link, table.local, route, kind);
    for_each(ctx, "hashgraph::reply::deliver", route.slots.size,
             Deliver<Answers, Out>{{replies.answers, route.slots.data}, first, out});
  });
}

template <class Storage>
CountAnswers count_answers(Shards<Storage> const& table) {
  return CountAnswers::up_to(
      table.local.options.wide_offsets ? max_index : *std::max_element(table.sizes.begin(), table.sizes.end()));
}

template <class Ctx, class Storage, class Key, class Out>
void answer_counts(Ctx const& ctx, Shards<Storage> const& table, Buffer<Key const> const& queries, Out const& out) {
  if (table.alone()) return answer_counts(ctx, table.local, queries, out);
  answer_across(ctx, table, queries, count_answers(table), out);
}

template <class Ctx, class Storage, class Key>
Index sum_counts(Ctx const& whole, Shards<Storage> const& table, Buffer<Key const> const& queries) {
  if (table.alone()) return sum_counts(whole, table.local, queries);
  Total total;
  route_in_batches(whole, table, queries, [&](Ctx const& ctx, Link<Ctx>& link, Route<Key> const& route, Index) {
    auto const replies = reply(ctx, link, table.local, route, count_answers(table));
    total += Total{
        sum(ctx, "hashgraph::reply::sum", route.slots.size, AnswerAt<CountAnswers>{replies.answers, route.slots.data})};
  });
  return total_over_ranks(table, total.value);
}

template <class Value>
struct Flagged {
  Value value;
  bool found;
};

/// A flag travels with each value, since every rank may have its own `missing`.
template <class Lookup>
struct FlaggedAnswers {
  static constexpr bool reads_values = true;
  using Value = typename Lookup::Value;
  ValueAnswers<Lookup> plain;
  bool* flags = nullptr;

  Index bytes_each() const { return bytes_of<Value> + 1; }
  FlaggedAnswers in(char* memory, Index size) const {
    return {plain.in(memory, size), reinterpret_cast<bool*>(memory + size * bytes_of<Value>)};
  }

  template <class Use>
  void columns(FlaggedAnswers const& other, Use const& use) const {
    use(bytes_of<Value>, plain.values, other.plain.values);
    use(1, flags, other.flags);
  }

  KOKKOS_FORCEINLINE_FUNCTION Flagged<Value> of(Match match) const { return {plain.of(match), match.count != 0}; }

  KOKKOS_FORCEINLINE_FUNCTION void set(Index i, Flagged<Value> const& answer) const {
    plain.set(i, answer.value);
    flags[i] = answer.found;
  }

  KOKKOS_FORCEINLINE_FUNCTION Flagged<Value> get(Index i) const {
    prefetch_next_line(flags + i);
    return {plain.get(i), flags[i]};
  }
};

template <class Value>
struct FlaggedOutput {
  Strided<Value> out;
  Value missing;

  KOKKOS_FORCEINLINE_FUNCTION void set(Index i, Flagged<Value> const& answer) const {
    out.set(i, pick(answer.found, answer.value, missing));
  }
};

template <class Ctx, class Storage, class Key, class Value>
void find_values(Ctx const& ctx, Shards<Storage> const& table, Buffer<Key const> const& queries, Strided<Value> out,
                 Value const& missing) {
  if (table.alone()) return find_values(ctx, table.local, queries, out, missing);
  answer_across(ctx, table, queries, FlaggedAnswers<typename Storage::Lookup>{{table.local.lookup(), missing}},
                FlaggedOutput<Value>{out, missing});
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
  scan(ctx, "hashgraph::reply::scan", queries.size,
       AnswerAt<CountAnswers>{{sizeof(Index), replied.data}, route.slots.data}, as_offsets(offsets.data()));
  Index const total = checked_total(ctx.read(as_offsets(offsets.data()), queries.size));
  auto const values = allocate_view<Value, Space>("hashgraph::retrieve::values", total);
  auto const outgoing = ctx.template allocate<Value>("hashgraph::reply::values", matches.total);
  ExchangePlan plan;
  plan.send = item_starts(ctx, route.back.send, matched);
  plan.receive = item_starts(ctx, route.back.receive, as_offsets(slot_starts.data));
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
