// Copying out the buckets of a plain graph that are too long to scan.
#pragma once

#include <hashgraph/detail/atomics.hpp>
#include <hashgraph/detail/expand.hpp>
#include <hashgraph/detail/storage.hpp>

namespace hashgraph::detail {

struct LongBuckets {
  Buffer<Index> numbers;
  Buffer<Index> starts; ///< Of their copies, one after another.
  Index total = 0;
};

template <class Ctx>
LongBuckets find_long_buckets(Ctx const& ctx, Offsets offsets, Index buckets, Index size, Index limit) {
  auto const list = ctx.template allocate<Index>("hashgraph::overflow::buckets", size / limit + 1);
  auto const counter = allocate_filled<Counter>(ctx, "hashgraph::overflow::count", 1, 0);
  Index* const numbers = list.data;
  Counter* const count = counter.data;
  for_each(
      ctx, "hashgraph::overflow::list", buckets, KOKKOS_LAMBDA(Index bucket) {
        if (offsets.length(bucket) > limit) numbers[fetch_add(count, 1)] = bucket;
      });
  auto const found = static_cast<Index>(ctx.download(count, 1)[0]);
  if (found == 0) return {};
  auto const starts = ctx.template allocate<Index>("hashgraph::overflow::starts", found + 1);
  scan(
      ctx, "hashgraph::overflow::scan", found, KOKKOS_LAMBDA(Index i) { return offsets.length(numbers[i]); },
      as_offsets(starts.data));
  Index const total = ctx.read(as_offsets(starts.data), found);
  return {list.slice(0, found), starts, total};
}

template <class Ctx, class Key, class Value, class Word>
Input<Key, Value> copy_buckets(Ctx const& ctx, Graph<Key, Value, Word> const& graph, LongBuckets const& buckets) {
  auto const copies = ctx.template allocate_columns<Key, Value>("hashgraph::overflow::items", buckets.total);
  Items<Key, Value> const from{graph.keys.data, graph.values.data};
  Items<Key, Value> const to = copies.items();
  Offsets const offsets = graph.offsets.at;
  Index const* const numbers = buckets.numbers.data;
  for_each_span(
      ctx, "hashgraph::overflow::copy", as_offsets(buckets.starts.data), buckets.numbers.size, buckets.total,
      KOKKOS_LAMBDA(Index i, Index begin, Index end, Index start) {
        for (Index k = begin; k < end; ++k) to.copy(start + k, from, offsets[numbers[i]] + k);
      });
  return copies.as_const();
}

} // namespace hashgraph::detail
