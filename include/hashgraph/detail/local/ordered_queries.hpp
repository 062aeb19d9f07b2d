// Many queries of a table beyond the cache are answered in the order of their hashes. Sorting them there
// and the answers back costs less than two or three cache misses each.
#pragma once

#include <hashgraph/detail/local/answers.hpp>

namespace hashgraph::detail {

/// Unless the options say otherwise, a batch has about `usual` queries: a few more do not call for another.
inline Index batches_for(Index queries, Options const& options, Index usual) {
  return divide_up(queries, options.query_batch != 0 ? options.query_batch : min<Index>(usual + usual / 8, UINT32_MAX));
}

/// If it pays, calls `use(ctx, ordered queries, each query's place among them, first query)` for each batch,
/// and returns true.
template <class Ctx, class Storage, class Key, class Use>
bool try_in_hash_order(Ctx const& whole, Storage const& table, Array<Key const> const& queries, Use const& use) {
  auto const& graph = table.contents().main;
  QueryPlan const plan = path::plan_queries(whole, table.contents());
  if (queries.size < plan.least_to_order || path::stay_in_cache(whole, table.local_hasher(), queries)) return false;
  Index const batches = batches_for(queries.size, whole.options, plan.batch);
  for_each_batch(whole, queries.size, batches, [&](Ctx const& ctx, Index first, Index end) {
    auto const part = queries.slice(first, end);
    auto const ordered = ctx.template allocate_rows<Key, Place>("hashgraph::order::queries", part.size);
    path::order_queries(ctx, graph, table.local_hasher(), part, ordered.keys.data, ordered.values.data);
    use(ctx, ordered.keys.as_const(), ordered.values.data, first);
  });
  return true;
}

/// Calls `out.set(i, answer)` for each query.
template <class Ctx, class Storage, class Key, class Answers, class Out>
void answer_locally(Ctx const& whole, Storage const& table, Array<Key const> const& queries, Order order,
                    Answers const& kind, Out const& out, QueryRuns runs = {}) {
  char const* const label = "hashgraph::probe::answer";
  auto const answer_ordered = [&](Ctx const& ctx, Array<Key const> const& ordered, Place const* places, Index first) {
    auto const kept = allocate_answers(ctx, "hashgraph::order::answers", kind, ordered.size);
    path::probe(ctx, label, table.lookup(), ordered, Order::grouped, Answering<Answers, Answers>{kind, kept.answers});
    for_each(ctx, "hashgraph::order::deliver", ordered.size, Deliver<Answers, Out>{{kept.answers, places}, first, out});
  };
  if (order == Order::none && try_in_hash_order(whole, table, queries, answer_ordered)) return;
  path::probe(whole, label, table.lookup(), queries, order, Answering<Answers, Out>{kind, out}, runs);
}

} // namespace hashgraph::detail
