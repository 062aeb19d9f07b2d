// Phase 4: the table of one device. Chooses its layout, and the host or the team path.
#pragma once

#include <hashgraph/detail/collapse_host.hpp>
#include <hashgraph/detail/collapse_team.hpp>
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

/// Returns a bound on the length of the longest bucket. Takes over `spare` if that is barely larger than the input.
template <class Ctx, class Hasher, class Key, class Value, class Word>
Index build_plain(Ctx const& ctx, Hasher const& hasher, Input<Key, Value> input, HashInterval interval,
                  Columns<Key, Value> spare, Graph<Key, Value, Word>& graph) {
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
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) return place_on_host(ctx, std::move(input), bucket_of, out, graph.offsets.at);
  }
  group_in_teams(ctx, std::move(input), bucket_of, graph.map.buckets, out, graph.offsets.at);
  return graph.size;
}

template <class Ctx, class Storage>
void build_overflow(Ctx ctx, Storage const& table, HashInterval interval, Index longest,
                    typename Storage::Contents& contents) {
  auto const& main = contents.main;
  Index const limit = scan_limit_for(main.size, main.map.buckets);
  if (longest <= limit) return;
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
  auto const distinct = estimate_distinct(ctx, input.keys, table.hasher);
  // From 2.5 copies a key, collapsing saves more in memory and queries than it costs here.
  if (5 * distinct.likely < 2 * input.size()) {
    spare = {};
    build_collapsed(ctx, table, std::move(input), interval, distinct.generous, contents->main);
  } else {
    Index const longest = build_plain(ctx, table.hasher, std::move(input), interval, std::move(spare), contents->main);
    build_overflow(ctx, table, interval, longest, *contents);
  }
  table.shared = std::move(contents);
}

} // namespace hashgraph::detail
