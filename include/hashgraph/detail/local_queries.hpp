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

/// Calls `sink(i, match)` for each query; the sink may use only the match's count.
template <class Ctx, class Key, class... Types, class Sink>
void answer_counts(Ctx const& ctx, Storage<Key, Types...> const& table, Buffer<Key const> const& queries,
                   Sink const& sink) {
  if constexpr (Ctx::has_host_path) {
    if (is_worth_ordering(ctx, table, queries.size)) {
      return in_hash_order(
          ctx, table, queries, [&](Ctx const& batch, Buffer<Key> const& ordered, Row const* places, Index first) {
            auto const counts = batch.allocate_offsets("hashgraph::order::counts", ordered.size, table.size());
            probe(batch, "hashgraph::probe::count", table.lookup(), probes_of(ordered), WriteLength{counts.at});
            for_each(batch, "hashgraph::order::deliver", ordered.size,
                     DeliverCount<Sink>{{counts.at, places}, first, sink});
          });
    }
  }
  probe(ctx, "hashgraph::probe::count", table.lookup(), probes_of(queries), sink);
}

template <class Ctx, class Key, class... Types>
Index sum_counts(Ctx const& ctx, Storage<Key, Types...> const& table, Buffer<Key const> const& queries) {
  if constexpr (Ctx::has_host_path) {
    if (is_worth_ordering(ctx, table, queries.size)) {
      Total total;
      in_hash_order(ctx, table, queries,
                    [&](Ctx const& batch, Buffer<Key> const& ordered, Row const* /*places*/, Index /*first*/) {
                      total += Total{probe_sum(batch, "hashgraph::probe::sum", table.lookup(), probes_of(ordered))};
                    });
      return total.value;
    }
  }
  return probe_sum(ctx, "hashgraph::probe::sum", table.lookup(), probes_of(queries));
}

template <class Ctx, class Key, class Value, class... Types>
void find_values(Ctx const& ctx, Storage<Key, Value, Types...> const& table, Buffer<Key const> const& queries,
                 Strided<Value> out, Value const& missing) {
  auto const lookup = table.lookup();
  using Write = WriteValue<std::remove_const_t<decltype(lookup)>>;
  if constexpr (Ctx::has_host_path) {
    if (is_worth_ordering(ctx, table, queries.size)) {
      return in_hash_order(
          ctx, table, queries, [&](Ctx const& batch, Buffer<Key> const& ordered, Row const* places, Index first) {
            auto const values = batch.template allocate<Value>("hashgraph::order::values", ordered.size);
            probe(batch, "hashgraph::probe::find", lookup, probes_of(ordered),
                  Write{lookup, {values.data, 1}, missing});
            Value const* const found = values.data;
            for_each(batch, "hashgraph::order::deliver", ordered.size, [=](Index i) {
              prefetch_next_line(found + places[i]);
              out.set(first + i, found[places[i]]);
            });
          });
    }
  }
  probe(ctx, "hashgraph::probe::find", lookup, probes_of(queries), Write{lookup, out, missing});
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
