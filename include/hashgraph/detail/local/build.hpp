// Phase 4: the table of one device, in the layout that suits its keys.
#pragma once

#include <hashgraph/detail/local/estimate_distinct.hpp>
#include <hashgraph/detail/local/long_buckets.hpp>

#include <memory>
#include <utility>

namespace hashgraph::detail {

/// Fills a graph that has its map and the memory for its keys. Its offsets take over the memory of the input's keys,
/// if that is of their size and no longer in use. Returns whether a bucket may be longer than `long_bucket`.
template <class Ctx, class Storage, class Key, class Value, class Payload>
bool fill_buckets(Ctx const& ctx, Storage const& table, Rows<Key const, Payload const> input, Graph<Key, Value>& graph,
                  Payload* payloads, Index long_bucket = max_index, Array<Counter> sample_counts = {}) {
  Index const buckets = graph.map.buckets;
  bool const fits = sizeof(Key) == 4 && buckets == graph.keys.size && !ctx.has_wide_offsets(buckets);
  Array<Key const> spent = fits ? input.keys : Array<Key const>{};
  auto const allocate_offsets = [&] {
    // The last offset lies in the array's padding.
    graph.offsets = {std::move(spent.owner), {const_cast<Key*>(spent.data), false}, buckets + 1};
    if (!graph.offsets.owner.has_one_owner())
      graph.offsets = ctx.allocate_offsets("hashgraph::table::offsets", buckets + 1, graph.keys.size, Lifetime::table);
    return graph.offsets.ref;
  };
  return path::place(ctx, std::move(input), BucketOf<typename Storage::LocalHasher>{table.local_hasher(), graph.map},
                     RowsRef<Key, Payload>{graph.keys.data, payloads}, FunctionRef<OffsetsRef>(&allocate_offsets),
                     long_bucket, std::move(sample_counts));
}

/// From 2.5 copies a key, collapsing saves more in memory and queries than it costs in the build.
inline bool pays_to_collapse(Index distinct, Index size) { return 5 * distinct < 2 * size; }

/// Fills a collapsed graph that has its size, but for the values, for which it makes room.
template <class Ctx, class Storage, class Key, class Value>
[[gnu::cold]] void place_counted(Ctx const& ctx, Storage const& table, Rows<Key const, Index const> counted,
                                 Graph<Key, Value>& graph) {
  Index const entries = counted.size();
  graph.keys = ctx.template allocate<Key>("hashgraph::table::keys", entries, Lifetime::table);
  graph.map = map_for<typename Storage::Word>(entries, ctx.options);
  auto counts = ctx.template allocate<Index>("hashgraph::collapse::counts", entries);
  fill_buckets(ctx, table, std::move(counted), graph, counts.data);
  graph.runs = ctx.allocate_offsets("hashgraph::table::runs", entries + 1, graph.size, Lifetime::table);
  scan(ctx, "hashgraph::collapse::runs", entries, StoredLengths{as_offsets(counts.data)}, graph.runs.ref);
  counts = {};
  graph.values = ctx.template allocate<Value>("hashgraph::table::values", graph.size, Lifetime::table);
}

/// It only launches kernels, so it is compiled for size, which takes less time.
template <class Ctx, class Storage, class Key, class Value>
[[gnu::cold]] void build_collapsed(Ctx const& ctx, Storage const& table, Rows<Key const, Value const> input,
                                   Index expected, Graph<Key, Value>& graph) {
  graph.size = input.size();
  auto tallied = path::tally(ctx, table, std::move(input), expected);
  place_counted(ctx, table, std::move(tallied.counted), graph);
  if constexpr (has_values<Value>) path::fill_runs(ctx, table.entry_lookup(graph.ref()), std::move(tallied), graph);
}

/// Takes over `spare` if that is barely larger than the graph.
template <class Ctx, class Key, class Value>
void allocate_plain(Ctx const& ctx, Index size, Rows<Key, Value> spare, Graph<Key, Value>& graph) {
  if (spare.size() < size || spare.size() > size + size / 64) {
    spare = {};
    spare.keys = ctx.template allocate<Key>("hashgraph::table::keys", size, Lifetime::table);
    spare.values = ctx.template allocate<Value>("hashgraph::table::values", size, Lifetime::table);
  }
  graph.size = size;
  graph.keys = spare.keys.slice(0, size);
  graph.values = spare.values.slice(0, has_values<Value> ? size : 0);
}

/// Gives the buckets of the main graph that are too long to scan a collapsed copy.
template <class Ctx, class Storage>
void build_overflow(Ctx ctx, Storage const& table, typename Storage::Contents& contents) {
  auto const& main = contents.main;
  auto const buckets = find_long_buckets(ctx, main.offsets.ref, main.map.buckets, main.size, contents.scan_limit);
  if (buckets.numbers.size == 0) return;
  // A long bucket holds a repeated key and about as many others as any bucket.
  Index const expected = buckets.numbers.size * (2 + divide_up(main.size, main.map.buckets));
  ctx.options.hash_range = 0;
  ctx.options.load_factor = 1;
  build_collapsed(ctx, table, copy_buckets(ctx, main, buckets), expected, contents.overflow);
}

/// Fills `table`, whose hash, equality and salt are set.
template <class Ctx, class Storage, class Key, class Value>
void build_locally(Ctx const& ctx, Storage& table, Rows<Key const, Value const> input, Rows<Key, Value> spare = {}) {
  Region const region("hashgraph::build");
  Index const size = input.size();
  if (size == 0) return;
  auto contents = std::make_shared<typename Storage::Contents>();
  auto& main = contents->main;
  main.map = map_for<typename Storage::Word>(size, ctx.options);
  auto distinct = estimate_distinct<Value>(ctx, input.keys, table.local_hasher(), main.map);
  if (pays_to_collapse(distinct.likely, size)) {
    spare = {};
    build_collapsed(ctx, table, std::move(input), distinct.generous, main);
  } else {
    allocate_plain(ctx, size, std::move(spare), main);
    Index const limit = contents->scan_limit = scan_limit_for(size, main.map.buckets);
    if (fill_buckets(ctx, table, std::move(input), main, main.values.data, limit, std::move(distinct.sample_counts))) {
      build_overflow(ctx, table, *contents);
    }
  }
  table.shared = std::move(contents);
}

} // namespace hashgraph::detail
