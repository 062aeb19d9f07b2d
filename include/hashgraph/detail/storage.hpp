// What a table stores on one device. docs/algorithm.md draws it.
#pragma once

#include <hashgraph/detail/bucket_map.hpp>
#include <hashgraph/detail/context.hpp>
#include <hashgraph/detail/lookup.hpp>

#include <memory>

namespace hashgraph::detail {

/// A CSR from buckets to keys. A plain one stores every copy of a key, with its value beside it.
/// A collapsed one stores each key once, and `runs` is a second CSR from keys to values.
template <class Key, class Value, class Word>
struct Graph {
  BucketMap<Word> map;
  Index size = 0; ///< Counts every copy.
  OffsetBuffer offsets;
  Buffer<Key> keys;
  OffsetBuffer runs;
  Buffer<Value> values;

  bool collapsed() const { return runs.size != 0; }

  Index bytes() const {
    return offsets.size * offsets.at.element_bytes() + runs.size * runs.at.element_bytes() + keys.size * bytes_of<Key> +
           values.size * bytes_of<Value>;
  }

  GraphRef<Key, Value, Word> ref() const { return {map, size, offsets.at, keys.data, runs.at, values.data}; }
};

/// For a graph whose keys are allocated.
template <class Ctx, class Key, class Value, class Word>
void allocate_offsets(Ctx const& ctx, HashInterval interval, Graph<Key, Value, Word>& graph) {
  graph.map = map_for<Word>(interval, graph.keys.size, ctx.options);
  graph.offsets =
      ctx.allocate_offsets("hashgraph::table::offsets", graph.map.buckets + 1, graph.keys.size, Lifetime::table);
}

template <class Ctx, class Key, class Value, class Word>
void allocate_buckets(Ctx const& ctx, HashInterval interval, Index entries, Graph<Key, Value, Word>& graph) {
  graph.keys = ctx.template allocate<Key>("hashgraph::table::keys", entries, Lifetime::table);
  allocate_offsets(ctx, interval, graph);
}

template <class Ctx, class Key, class Value, class Word>
void allocate_runs(Ctx const& ctx, Graph<Key, Value, Word>& graph) {
  graph.runs = ctx.allocate_offsets("hashgraph::table::runs", graph.keys.size + 1, graph.size, Lifetime::table);
  graph.values = ctx.template allocate<Value>("hashgraph::table::values", graph.size, Lifetime::table);
}

/// Far above what different keys reach by chance, so that only repeated keys make a bucket longer.
inline Index scan_limit_for(Index size, Index buckets) { return 28 + 4 * divide_up(size, buckets); }

template <class Key, class Value, class Word>
struct Graphs {
  Graph<Key, Value, Word> main;
  /// A collapsed copy of the buckets of `main` that are longer than `scan_limit`.
  Graph<Key, Value, Word> overflow;
  Index scan_limit = max_index;
};

template <class KeyType, class ValueType, class Hash, class EqualType>
struct Storage {
  using Key = KeyType;
  using Value = ValueType;
  using Equal = EqualType;
  using Hasher = detail::Hasher<Key, Hash>;
  using Word = typename Hasher::Word;
  using Contents = Graphs<Key, Value, Word>;
  using Lookup = detail::Lookup<Key, Value, Hasher, Equal>;
  using KeysOnly = Storage<Key, NoValue, Hash, Equal>;

  Options options;
  Hasher hasher;
  Equal equal;
  std::shared_ptr<Contents const> shared; ///< Null if empty, as after a move.

  Contents const& contents() const {
    static Contents const none{};
    return shared ? *shared : none;
  }

  KeysOnly empty_alike() const { return {options, hasher, equal, nullptr}; }

  Index size() const { return contents().main.size; }
  /// A bound on the count of any key.
  Index largest_count() const {
    auto const& all = contents();
    if (all.main.size == 0 || all.main.collapsed() || all.overflow.size != 0) return all.main.size;
    return scan_limit_for(all.main.size, all.main.map.buckets);
  }

  Index bytes() const { return contents().main.bytes() + contents().overflow.bytes(); }
  Lookup lookup() const {
    return {hasher, equal, contents().main.ref(), contents().overflow.ref(), contents().scan_limit};
  }
};

} // namespace hashgraph::detail
