// Phase 4: the table of one device, in the layout that suits its keys.
#pragma once

#include <hashgraph/detail/local/estimate_distinct.hpp>
#include <hashgraph/detail/local/long_buckets.hpp>

#include <memory>
#include <utility>

namespace hashgraph::detail {

/// For a graph whose keys are allocated.
template <class Ctx, class Key, class Value, class Word>
void allocate_buckets(Ctx const& ctx, HashInterval interval, Graph<Key, Value, Word>& graph) {
  graph.map = map_for<Word>(interval, graph.keys.size, ctx.options);
  graph.offsets =
      ctx.allocate_offsets("hashgraph::table::offsets", graph.map.buckets + 1, graph.keys.size, Lifetime::table);
}

/// It only launches kernels, so it is compiled for size, which takes less time.
template <class Ctx, class Storage, class Key, class Value, class Word>
[[gnu::cold]] void build_collapsed(Ctx const& ctx, Storage const& table, Rows<Key const, Value const> input,
                                   HashInterval interval, Index expected, Graph<Key, Value, Word>& graph) {
  graph.size = input.size();
  auto tallied = path::tally(ctx, table, std::move(input), interval, expected);
  Index const entries = tallied.counted.size();
  graph.keys = ctx.template allocate<Key>("hashgraph::table::keys", entries, Lifetime::table);
  allocate_buckets(ctx, interval, graph);
  auto counts = ctx.template allocate<Index>("hashgraph::collapse::counts", entries);
  path::place(ctx, std::move(tallied.counted), BucketOf<typename Storage::Hasher>{table.hasher, graph.map},
              Groups<Key, Index>{{graph.keys.data, counts.data}, graph.map.buckets, graph.offsets.ref});
  graph.runs = ctx.allocate_offsets("hashgraph::table::runs", entries + 1, graph.size, Lifetime::table);
  scan(ctx, "hashgraph::collapse::runs", entries, StoredLengths{as_offsets(counts.data)}, graph.runs.ref);
  if constexpr (has_values<Value>) {
    counts = {};
    graph.values = ctx.template allocate<Value>("hashgraph::table::values", graph.size, Lifetime::table);
    path::fill_runs(ctx, table.entry_lookup(graph.ref()), std::move(tallied), graph);
  }
}

/// Takes over `spare` if that is barely larger than the graph.
template <class Ctx, class Key, class Value, class Word>
void allocate_plain(Ctx const& ctx, Index size, HashInterval interval, Rows<Key, Value> spare,
                    Graph<Key, Value, Word>& graph) {
  if (spare.size() < size || spare.size() > size + size / 64) {
    spare = {};
    spare.keys = ctx.template allocate<Key>("hashgraph::table::keys", size, Lifetime::table);
    spare.values = ctx.template allocate<Value>("hashgraph::table::values", size, Lifetime::table);
  }
  graph.size = size;
  graph.keys = spare.keys.slice(0, size);
  graph.values = spare.values.slice(0, has_values<Value> ? size : 0);
  allocate_buckets(ctx, interval, graph);
}

/// Gives the buckets of the main graph that are too long to scan a collapsed copy.
template <class Ctx, class Storage>
void build_overflow(Ctx ctx, Storage const& table, HashInterval interval, typename Storage::Contents& contents) {
  auto const& main = contents.main;
  auto const buckets = find_long_buckets(ctx, main.offsets.ref, main.map.buckets, main.size, contents.scan_limit);
  if (buckets.numbers.size == 0) return;
  // A long bucket holds a repeated key and about as many others as any bucket.
  Index const expected = buckets.numbers.size * (2 + divide_up(main.size, main.map.buckets));
  ctx.options.hash_range = 0;
  ctx.options.load_factor = 1;
  build_collapsed(ctx, table, copy_buckets(ctx, main, buckets), interval, expected, contents.overflow);
}

/// Fills `table`, whose hash and equality are set, from keys whose hashes lie in `interval`.
template <class Ctx, class Storage, class Key, class Value>
void build_locally(Ctx const& ctx, Storage& table, Rows<Key const, Value const> input, HashInterval interval = {},
                   Rows<Key, Value> spare = {}) {
  Region const region("hashgraph::build");
  Index const size = input.size();
  if (size == 0) return;
  auto contents = std::make_shared<typename Storage::Contents>();
  auto& main = contents->main;
  BucketOf<typename Storage::Hasher> const bucket_of{table.hasher,
                                                     map_for<typename Storage::Word>(interval, size, ctx.options)};
  auto distinct = estimate_distinct<Value>(ctx, input.keys, bucket_of);
  // From 2.5 copies a key, collapsing saves more in memory and queries than it costs here.
  if (5 * distinct.likely < 2 * size) {
    spare = {};
    build_collapsed(ctx, table, std::move(input), interval, distinct.generous, main);
  } else {
    allocate_plain(ctx, size, interval, std::move(spare), main);
    Index const limit = contents->scan_limit = scan_limit_for(size, main.map.buckets);
    Groups<Key, Value> const buckets{{main.keys.data, main.values.data}, main.map.buckets, main.offsets.ref};
    if (path::place(ctx, std::move(input), bucket_of, buckets, limit, std::move(distinct.sample_counts))) {
      build_overflow(ctx, table, interval, *contents);
    }
  }
  table.shared = std::move(contents);
}

} // namespace hashgraph::detail
