// Finding one key, in host or device code.
#pragma once

#include <hashgraph/detail/bucket_map.hpp>
#include <hashgraph/detail/buffer.hpp>

namespace hashgraph::detail {

/// A key's copies. `first` numbers the main graph's values and then the overflow's, and means
/// nothing if `count` is 0.
struct Match {
  Index first = 0;
  Index count = 0;
};

template <class Key, class Value, class Word>
struct GraphRef {
  BucketMap<Word> map;
  Index size = 0;
  Offsets offsets;
  Key const* keys = nullptr;
  Offsets runs;
  Value const* values = nullptr;

  KOKKOS_FORCEINLINE_FUNCTION bool collapsed() const { return runs.data != nullptr; }
  KOKKOS_FORCEINLINE_FUNCTION Match run(Index entry) const { return {runs[entry], runs.length(entry)}; }

  template <class Equal>
  KOKKOS_INLINE_FUNCTION Match scan(Index bucket, Key const& key, Equal const& equal) const {
    Index const begin = offsets[bucket];
    Match match;
    for (Index entry = offsets[bucket + 1]; entry-- > begin;) {
      if (!equal(keys[entry], key)) continue;
      if (collapsed()) return run(entry);
      match = {entry, match.count + 1};
    }
    return match;
  }
};

template <class KeyType, class ValueType, class Hasher, class EqualType>
struct Lookup {
  using Key = KeyType;
  using Value = ValueType;
  using Equal = EqualType;
  using Word = typename Hasher::Word;

  Hasher hasher;
  Equal equal;
  GraphRef<Key, Value, Word> main;
  GraphRef<Key, Value, Word> overflow;
  Index scan_limit = max_index;

  KOKKOS_INLINE_FUNCTION Match operator()(Key const& key) const {
    Word const bucket = main.map(hasher(key));
    if (bucket >= static_cast<std::uint64_t>(main.map.buckets)) return {};
    return in_bucket(static_cast<Index>(bucket), key);
  }

  KOKKOS_INLINE_FUNCTION Match in_bucket(Index bucket, Key const& key) const {
    if (main.offsets.length(bucket) <= scan_limit) return main.scan(bucket, key, equal);
    // The edge buckets of the two graphs reach differently far beyond this rank's hashes.
    Word const other = overflow.map(hasher(key));
    if (other >= static_cast<std::uint64_t>(overflow.map.buckets)) return {};
    Match const match = overflow.scan(static_cast<Index>(other), key, equal);
    return {main.size + match.first, match.count};
  }

  KOKKOS_FORCEINLINE_FUNCTION Value const* values_at(Index position) const {
    return position < main.size ? main.values + position : overflow.values + (position - main.size);
  }

  /// Calls `body(k, value)` for the copies [from, to) of the match that starts at `first`.
  template <class Body>
  KOKKOS_FORCEINLINE_FUNCTION void for_each_value(Index first, Index from, Index to, Body const& body) const {
    if (main.collapsed() || first >= main.size) {
      Value const* const values = values_at(first);
      for (Index k = from; k < to; ++k) body(k, values[k]);
      return;
    }
    // In a plain bucket, other keys stand between the copies.
    for (Index entry = first, k = 0; k < to; ++entry) {
      if (entry != first && !equal(main.keys[entry], main.keys[first])) continue;
      if (k >= from) body(k, main.values[entry]);
      ++k;
    }
  }
};

/// A look-up whose matches are a collapsed graph's entries, for use before its runs exist.
template <class Storage>
typename Storage::Lookup
entry_lookup(Storage const& storage,
             GraphRef<typename Storage::Key, typename Storage::Value, typename Storage::Word> graph) {
  graph.runs = {};
  return {storage.hasher, storage.equal, graph, {}, max_index};
}

} // namespace hashgraph::detail
