// Many queries of a table beyond the cache are answered in the order of their hashes, on CPUs.
// Sorting them there and the answers back costs less than two or three cache misses each.
#pragma once

#include <hashgraph/detail/group.hpp>
#include <hashgraph/detail/lookup.hpp>

namespace hashgraph::detail {

inline constexpr Index host_query_groups = 512;

/// Enough queries that several meet in each cache line of the table.
template <class Storage>
Index host_query_batch(Storage const& table) {
  return min(max(table.contents().main.map.buckets / 2, two_to(18)), two_to(30));
}

template <class Ctx, class Storage>
bool is_worth_ordering(Ctx const& ctx, Storage const& table, Index queries) {
  constexpr Index cached_bytes = two_to(25);
  auto const& main = table.contents().main;
  Index const probed_bytes =
      main.bytes() - (main.collapsed() ? main.values.size * bytes_of<typename Storage::Value> : 0);
  return ctx.on_host_path() && probed_bytes > cached_bytes && queries >= host_query_batch(table) / 4;
}

/// Calls `answer(ctx, ordered queries, each query's place among them, first query)` for each batch.
template <class Ctx, class Storage, class Key, class Answer>
void in_hash_order(Ctx ctx, Storage const& table, Buffer<Key const> const& queries, Answer const& answer) {
  using Word = typename Storage::Word;
  // Groups divide the hashes that the table covers. Any others go to the last.
  auto const& map = table.contents().main.map;
  BucketOf<typename Storage::Hasher> const group_of{table.hasher, map,
                                                    log2_up(divide_up(map.buckets, host_query_groups))};
  constexpr auto last = static_cast<Row>(host_query_groups - 1);
  bool const covers_all = static_cast<Word>(map.buckets) == map.range;
  Index const batch = ctx.options.query_batch != 0 ? ctx.options.query_batch : host_query_batch(table);
  Workspace between_batches;
  if (ctx.workspace == nullptr) ctx.workspace = &between_batches;
  auto const ordered = ctx.template allocate<Key>("hashgraph::order::queries", min(batch, queries.size));
  auto const starts = ctx.template allocate<Index>("hashgraph::order::starts", host_query_groups + 1);
  for (Index first = 0; first < queries.size; first += batch) {
    auto const part = queries.slice(first, min(first + batch, queries.size));
    auto const places = labels_of(ctx, part, group_of);
    for_each(ctx, "hashgraph::order::clamp", covers_all ? 0 : part.size,
             [&](Index i) { places.data[i] = min(places.data[i], Row{last}); });
    group_queries_on_host(ctx, part, places.data, host_query_groups, ordered.data, as_offsets(starts.data));
    answer(ctx, ordered.slice(0, part.size), places.data, first);
  }
}

/// Each query's count, among the replies.
struct RepliedCounts {
  Offsets counts;
  Row const* slots;
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i) const {
    prefetch_next_line(counts.address(slots[i]));
    return counts[slots[i]];
  }
};

template <class Sink>
struct DeliverCount {
  RepliedCounts count_of;
  Index first;
  Sink sink;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { sink(first + i, Match{0, count_of(i)}); }
};

} // namespace hashgraph::detail
