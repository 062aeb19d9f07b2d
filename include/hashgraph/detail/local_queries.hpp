// The queries of one device. distributed_queries.hpp overloads the same names for many ranks.
#pragma once

#include <hashgraph/detail/matches.hpp>
#include <hashgraph/detail/query_order.hpp>
#include <hashgraph/detail/storage.hpp>
#include <hashgraph/results.hpp>

namespace hashgraph::detail {

template <class... Types, class Body>
void run_call(Storage<Types...> const& /*table*/, char const* call, Body const& body) {
  run_named(call, body);
}

template <class... Types>
Storage<Types...> const& local_part(Storage<Types...> const& table) {
  return table;
}

template <class Ctx, class Storage, class Key, class Answers>
KeptAnswers<Answers> keep_answers(Ctx const& ctx, Storage const& table, Buffer<Key> const& queries,
                                  Answers const& kind) {
  auto kept = allocate_answers(ctx, "hashgraph::probe::answers", kind, queries.size);
  probe(ctx, "hashgraph::probe::keep", table.lookup(), probes_of(queries), Keeping<Answers>{kept.answers});
  return kept;
}

template <class Ctx, class Storage, class Key, class Answers, class Out>
void answer_in_order(Ctx const& ctx, Storage const& table, Buffer<Key const> const& queries, Answers const& kind,
                     Out const& out) {
  in_hash_order(ctx, table, queries, [&](Ctx const& batch, Buffer<Key> const& ordered, Row const* places, Index first) {
    auto const kept = keep_answers(batch, table, ordered, kind);
    for_each(batch, "hashgraph::order::deliver", ordered.size,
             Deliver<Answers, Out>{{kept.answers, places}, first, out});
  });
}

/// Calls `out.set(i, answer)` for each query.
template <class Ctx, class Storage, class Key, class Answers, class Out>
void answer_here(Ctx const& ctx, Storage const& table, Buffer<Key const> const& queries, Answers const& kind,
                 Out const& out) {
  if (is_worth_ordering(ctx, table, queries.size)) return answer_in_order(ctx, table, queries, kind, out);
  probe(ctx, "hashgraph::probe::answer", table.lookup(), probes_of(queries), Answering<Answers, Out>{kind, out});
}

template <class Ctx, class Key, class... Types, class Out>
void answer_counts(Ctx const& ctx, Storage<Key, Types...> const& table, Buffer<Key const> const& queries,
                   Out const& out) {
  answer_here(ctx, table, queries, CountAnswers::up_to(table.largest_count()), out);
}

template <class Ctx, class Key, class... Types>
Index sum_counts(Ctx const& ctx, Storage<Key, Types...> const& table, Buffer<Key const> const& queries) {
  if (!is_worth_ordering(ctx, table, queries.size))
    return probe_sum(ctx, "hashgraph::probe::sum", table.lookup(), probes_of(queries));
  Total total;
  in_hash_order(ctx, table, queries,
                [&](Ctx const& batch, Buffer<Key> const& ordered, Row const* /*places*/, Index /*first*/) {
                  if constexpr (Ctx::has_host_path) {
                    total += Total{probe_sum(batch, "hashgraph::probe::sum", table.lookup(), probes_of(ordered))};
                  } else {
                    // A GPU's reduction works at hundreds of places at once, which would undo the order.
                    auto const kept = keep_answers(batch, table, ordered, CountAnswers::up_to(table.largest_count()));
                    total += Total{sum(batch, "hashgraph::probe::sum", ordered.size, kept.answers)};
                  }
                });
  return total.value;
}

template <class Ctx, class Key, class Value, class... Types>
void find_values(Ctx const& ctx, Storage<Key, Value, Types...> const& table, Buffer<Key const> const& queries,
                 Strided<Value> out, Value const& missing) {
  using Lookup = typename Storage<Key, Value, Types...>::Lookup;
  answer_here(ctx, table, queries, ValueAnswers<Lookup>{table.lookup(), missing}, out);
}

template <class Ctx, class Key, class Value, class... Types>
Retrieved<Value, typename Ctx::memory_space> retrieve_values(Ctx const& ctx, Storage<Key, Value, Types...> const& table,
                                                             Buffer<Key const> const& queries) {
  using Space = typename Ctx::memory_space;
  auto const offsets = allocate_view<Index, Space>("hashgraph::retrieve::offsets", queries.size + 1);
  auto const matches = locate_matches(ctx, table.lookup(), probes_of(queries), offsets.data());
  auto const values = allocate_view<Value, Space>("hashgraph::retrieve::values", matches.total);
  visit_matches(ctx, table.lookup(), matches, StoreMatch<Value>{values.data()});
  return {offsets, values};
}

template <class Ctx, class Key, class... Types, class Callback>
void call_for_matches(Ctx const& ctx, Storage<Key, Types...> const& table, Buffer<Key const> const& queries,
                      Callback const& callback, Index const* rows = nullptr) {
  auto const offsets = ctx.template allocate<Index>("hashgraph::matches::offsets", queries.size + 1);
  auto const matches = locate_matches(ctx, table.lookup(), probes_of(queries), offsets.data);
  visit_matches(ctx, table.lookup(), matches, CallBack<Key, Callback>{queries.data, rows, callback});
}

/// The paper's query. Both tables are in the order of their hashes, so walking the buckets of
/// `other` walks those of `table` in step, and each stored key costs one bounded scan.
template <class Ctx, class... Types, class Other>
Index intersect(Ctx const& ctx, Storage<Types...> const& table, Other const& other) {
  Region const region("hashgraph::intersect");
  auto const& walked = other.contents().main;
  bool const dense = 8 * walked.keys.size >= table.contents().main.map.buckets;
  return probe_sum(ctx, "hashgraph::intersect::buckets", table.lookup(), probes_of(walked.keys, dense),
                   WeightedCount{walked.runs.at});
}

} // namespace hashgraph::detail
