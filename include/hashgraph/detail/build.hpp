// Phase 4: the table of one device. Chooses its layout, and the host or the team path.
#pragma once

#include <hashgraph/detail/collapse_host.hpp>
#include <hashgraph/detail/collapse_team.hpp>
#include <hashgraph/detail/estimate_distinct.hpp>
#include <hashgraph/detail/long_buckets.hpp>

#include <memory>
#include <utility>

namespace hashgraph::detail {

template <class Ctx, class Storage, class Key, class Value, class Word>
void build_collapsed(Ctx const& ctx, Storage const& table, Input<Key, Value> input, HashInterval interval,
                     Index expected, Graph<Key, Value, Word>& graph) {
  graph.size = input.size();
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) return collapse_on_host(ctx, table, std::move(input), interval, expected, graph);
  }
  collapse_in_teams(ctx, table, std::move(input), interval, expected, graph);
}

/// Returns whether a bucket may be too long to scan. Takes over `spare` if that is barely larger than the input.
template <class Ctx, class Hasher, class Key, class Value, class Word>
bool build_plain(Ctx const& ctx, Hasher const& hasher, Input<Key, Value> input, HashInterval interval,
                 Columns<Key, Value> spare, Buffer<Counter> first_counts, Graph<Key, Value, Word>& graph) {
  graph.size = input.size();
  if (spare.size() < graph.size || spare.size() > graph.size + graph.size / 64) {
    spare = {};
    spare.keys = ctx.template allocate<Key>("hashgraph::table::keys", graph.size, Lifetime::table);
    spare.values = ctx.template allocate<Value>("hashgraph::table::values", graph.size, Lifetime::table);
  }
  graph.keys = spare.keys.slice(0, graph.size);
  graph.values = spare.values.slice(0, has_values<Value> ? graph.size : 0);
  allocate_offsets(ctx, interval, graph);
  BucketOf<Hasher> const bucket_of{hasher, graph.map};
  Items<Key, Value> const out{graph.keys.data, graph.values.data};
  Index const limit = scan_limit_for(graph.size, graph.map.buckets);
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) return place_on_host(ctx, std::move(input), bucket_of, out, graph.offsets.at) > limit;
  }
  return group_in_teams(ctx, std::move(input), bucket_of, graph.map.buckets, out, graph.offsets.at,
                        {nullptr, limit, std::move(first_counts)});
}

template <class Ctx, class Storage>
void build_overflow(Ctx ctx, Storage const& table, HashInterval interval, typename Storage::Contents& contents) {
  auto const& main = contents.main;
  Index const limit = scan_limit_for(main.size, main.map.buckets);
  auto const buckets = find_long_buckets(ctx, main.offsets.at, main.map.buckets, main.size, limit);
  if (buckets.total == 0) return;
  // A long bucket holds a repeated key and about as many others as any bucket.
  Index const expected = buckets.numbers.size * (2 + divide_up(main.size, main.map.buckets));
  ctx.options.hash_range = 0;
  ctx.options.load_factor = 1;
  build_collapsed(ctx, table, copy_buckets(ctx, main, buckets), interval, expected, contents.overflow);
  contents.scan_limit = limit;
}

/// Fills `table`, whose hash and equality are set, from keys whose hashes lie in `interval`.
template <class Ctx, class Storage>
void build(Ctx const& ctx, Storage& table, Input<typename Storage::Key, typename Storage::Value> input,
           HashInterval interval = {}, Columns<typename Storage::Key, typename Storage::Value> spare = {}) {
  Region const region("hashgraph::build");
  if (input.size() == 0) return;
  auto contents = std::make_shared<typename Storage::Contents>();
  BucketOf<typename Storage::Hasher> const plain{table.hasher,
                                                 map_for<typename Storage::Word>(interval, input.size(), ctx.options)};
  auto distinct = estimate_distinct<typename Storage::Value>(ctx, input.keys, plain);
  // From 2.5 copies a key, collapsing saves more in memory and queries than it costs here.
  if (5 * distinct.likely < 2 * input.size()) {
    spare = {};
    build_collapsed(ctx, table, std::move(input), interval, distinct.generous, contents->main);
  } else if (build_plain(ctx, table.hasher, std::move(input), interval, std::move(spare),
                         std::move(distinct.first_counts), contents->main)) {
    build_overflow(ctx, table, interval, *contents);
  }
  table.shared = std::move(contents);
}

} // namespace hashgraph::detail
