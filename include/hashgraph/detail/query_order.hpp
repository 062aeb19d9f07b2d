// Many queries of a table beyond the cache are answered in the order of their hashes. Sorting them there
// and the answers back costs less than two or three cache misses each.
#pragma once

#include <hashgraph/detail/group.hpp>
#include <hashgraph/detail/lookup.hpp>

namespace hashgraph::detail {

inline constexpr Index host_query_groups = 512;

/// Enough queries that several meet in each cache line of the table, or each of a GPU's smaller sectors.
template <class Ctx, class Storage>
Index usual_query_batch(Ctx const& ctx, Storage const& table) {
  Index const buckets = table.contents().main.map.buckets;
  return ctx.on_host_path() ? min(max(buckets / 2, two_to(18)), two_to(30)) : min(max(buckets, two_to(24)), two_to(28));
}

template <class Storage>
Index probed_bytes(Storage const& table) {
  auto const& main = table.contents().main;
  return main.bytes() - (main.collapsed() ? main.values.size * bytes_of<typename Storage::Value> : 0);
}

template <class Ctx, class Storage>
bool is_worth_ordering(Ctx const& ctx, Storage const& table, Index queries) {
  // Not in teams on a CPU: two threads may query at once, and before Kokkos 4 they could not both launch teams.
  if (Ctx::has_host_path)
    return ctx.on_host_path() && probed_bytes(table) > two_to(25) && queries >= usual_query_batch(ctx, table) / 4;
  Index const batch =
      min(queries, ctx.options.query_batch != 0 ? ctx.options.query_batch : usual_query_batch(ctx, table));
  return probed_bytes(table) > 2 * team_cache_bytes(ctx) && batch >= table.contents().main.map.buckets / 4;
}

/// A group's part of the table should take an eighth of the cache, or up to half if that saves a pass.
template <class Ctx>
Index team_query_groups(Ctx const& ctx, Index table_bytes) {
  int const bits = log2_up(8 * table_bytes / team_cache_bytes(ctx));
  int const one_pass = most_split_bits(ctx, true);
  return two_to(bits <= one_pass + 2 ? min(bits, one_pass) : bits);
}

/// Writes the queries to `ordered`, and returns the place of each.
template <class Ctx, class Storage, class Key>
Buffer<Row> order_queries(Ctx const& ctx, Storage const& table, Buffer<Key const> const& queries, Key* ordered) {
  // Groups divide the hashes that the table covers. Any others go to the last.
  auto const& map = table.contents().main.map;
  Index const wanted = Ctx::has_host_path ? host_query_groups : team_query_groups(ctx, probed_bytes(table));
  BucketOf<typename Storage::Hasher> const group_of{table.hasher, map,
                                                    min(log2_up(divide_up(map.buckets, wanted)), 31)};
  Index const groups = divide_up(map.buckets, two_to(group_of.shift));
  auto const starts = ctx.template allocate<Index>("hashgraph::order::starts", groups + 1);
  if constexpr (Ctx::has_host_path) {
    auto places = labels_of(ctx, queries, group_of);
    bool const covers_all = static_cast<typename Storage::Word>(map.buckets) == map.range;
    for_each(ctx, "hashgraph::order::clamp", covers_all ? 0 : queries.size,
             [&](Index i) { places.data[i] = min(places.data[i], static_cast<Row>(groups - 1)); });
    group_queries_on_host(ctx, queries, places.data, groups, ordered, as_offsets(starts.data));
    return places;
  } else {
    auto places = ctx.template allocate<Row>("hashgraph::group::places", queries.size);
    group_in_teams(ctx, Input<Key, NoValue>{queries, {}}, group_of, groups, Items<Key, NoValue>{ordered},
                   as_offsets(starts.data), {places.data, max_index, {}});
    return places;
  }
  HASHGRAPH_UNREACHABLE;
}

/// Calls `answer(ctx, ordered queries, each query's place among them, first query)` for each batch.
template <class Ctx, class Storage, class Key, class Answer>
void in_hash_order(Ctx ctx, Storage const& table, Buffer<Key const> const& queries, Answer const& answer) {
  Index const batch = ctx.options.query_batch != 0 ? ctx.options.query_batch : usual_query_batch(ctx, table);
  Workspace between_batches;
  if (ctx.workspace == nullptr) ctx.workspace = &between_batches;
  auto const ordered = ctx.template allocate<Key>("hashgraph::order::queries", min(batch, queries.size));
  for (Index first = 0; first < queries.size; first += batch) {
    auto const part = queries.slice(first, min(first + batch, queries.size));
    auto const places = order_queries(ctx, table, part, ordered.data);
    answer(ctx, ordered.slice(0, part.size), places.data, first);
  }
}

} // namespace hashgraph::detail
