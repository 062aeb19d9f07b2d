// Each stored key once, with its match.
#pragma once

#include <hashgraph/detail/layout/storage.hpp>
#include <hashgraph/detail/local/path.hpp>
#include <hashgraph/results.hpp>

#include <cstdint>
#include <utility>

namespace hashgraph::detail {

template <class Key>
struct KeyList {
  Key* keys;
  Index* counts;
  Index* firsts; ///< Null if not wanted.

  KOKKOS_FORCEINLINE_FUNCTION void set(Index i, Key const& key, Match match) const {
    store(keys, i, key);
    counts[i] = match.count;
    if (firsts != nullptr) firsts[i] = match.first;
  }
};

/// Writes a key's count at its first copy in a plain graph, and 0 at the others and in long buckets.
struct CountAtFirstCopy {
  static constexpr bool reads_values = false;
  OffsetsRef counts;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index entry, Match match) const {
    counts.set(entry, match.first == entry ? match.count : 0);
  }
};

/// The keys are the first copies in a plain main graph, and then the entries of one collapsed graph.
template <class Ctx, class Storage, class Key>
void list_in_table_order(Ctx const& ctx, Storage const& table, FunctionRef<KeyList<Key>, Index> allocate) {
  auto const& graphs = table.contents();
  auto const& collapsed = graphs.main.collapsed() ? graphs.main : graphs.overflow;
  auto const keys = graphs.main.keys.as_const().slice(0, graphs.main.collapsed() ? 0 : graphs.main.size);
  auto const count_array = ctx.allocate_offsets("hashgraph::distinct::counts", keys.size, keys.size);
  auto const place_array = ctx.allocate_offsets("hashgraph::distinct::places", keys.size + 1, keys.size);
  OffsetsRef const counts = count_array.ref;
  OffsetsRef const places = place_array.ref;
  path::probe(ctx, "hashgraph::distinct::find", table.lookup(), keys, Order::sorted, CountAtFirstCopy{counts});
  scan(
      ctx, "hashgraph::distinct::scan", keys.size, KOKKOS_LAMBDA(Index entry) { return min<Index>(counts[entry], 1); },
      places);
  Index const plain = keys.size != 0 ? ctx.read(places, keys.size) : 0;

  KeyList<Key> const list = allocate(plain + collapsed.keys.size);
  auto const* const stored = keys.data;
  for_each(
      ctx, "hashgraph::distinct::list_plain", keys.size, KOKKOS_LAMBDA(Index entry) {
        if (counts[entry] != 0) list.set(places[entry], stored[entry], {entry, counts[entry]});
      });
  auto const graph = collapsed.ref();
  Index const values_before = keys.size;
  for_each(
      ctx, "hashgraph::distinct::list_collapsed", collapsed.keys.size, KOKKOS_LAMBDA(Index entry) {
        Match const run = graph.run(entry);
        list.set(plain + entry, graph.keys[entry], {values_before + run.first, run.count});
      });
}

/// The permutation that sorts hashes of `bits` bits, keeping ties in order. Needs Options::stable.
template <class Ctx>
Array<Index const> sorting_order(Ctx const& ctx, Array<std::uint64_t const> hashes, int bits) {
  constexpr int digit_bits = 8;
  Index const size = hashes.size;
  Rows<std::uint64_t const, Index const> items{std::move(hashes), {}};
  items.values = row_numbers(ctx, size, 0);
  auto const starts = ctx.template allocate<Index>("hashgraph::sort::starts", two_to(digit_bits) + 1);
  for (int shift = 0; shift < bits; shift += digit_bits) {
    auto const sorted = ctx.template allocate_rows<std::uint64_t, Index>("hashgraph::sort::items", size);
    path::group(ctx, std::move(items), KeyBits{shift, two_to(digit_bits) - 1},
                Groups<std::uint64_t, Index>{sorted.ref(), two_to(digit_bits), as_offsets(starts.data)});
    items = sorted.as_const();
  }
  return items.values;
}

/// Counts the different keys, gets a KeyList from `allocate(count)`, and fills it. Under Options::stable the
/// order is that of the hashes, which does not depend on the number of buckets, threads or ranks.
template <class Ctx, class Storage, class Key>
void list_distinct(Ctx const& ctx, Storage const& table, FunctionRef<KeyList<Key>, Index> allocate) {
  Region const region("hashgraph::distinct");
  if (!ctx.options.stable || table.size() == 0) return list_in_table_order(ctx, table, allocate);
  Array<Key> keys;
  Rows<Index, Index> matches;
  auto const allocate_unsorted = [&](Index count) {
    keys = ctx.template allocate<Key>("hashgraph::distinct::unsorted", count);
    matches = ctx.template allocate_rows<Index, Index>("hashgraph::distinct::unsorted", count);
    return KeyList<Key>{keys.data, matches.keys.data, matches.values.data};
  };
  list_in_table_order(ctx, table, decltype(allocate)(&allocate_unsorted));
  Index const size = keys.size;
  KeyList<Key> const unsorted{keys.data, matches.keys.data, matches.values.data};
  KeyList<Key> const list = allocate(size);
  auto const hashes = ctx.template allocate<std::uint64_t>("hashgraph::distinct::hashes", size);
  auto const hasher = table.hasher;
  std::uint64_t* const hash_of = hashes.data;
  for_each(
      ctx, "hashgraph::distinct::hash", size, KOKKOS_LAMBDA(Index i) { hash_of[i] = hasher(unsorted.keys[i]); });
  auto const order = sorting_order(ctx, hashes.as_const(), 8 * sizeof(typename Storage::Word));
  Index const* const from = order.data;
  for_each(
      ctx, "hashgraph::distinct::reorder", size, KOKKOS_LAMBDA(Index i) {
        list.set(i, unsorted.keys[from[i]], {unsorted.firsts[from[i]], unsorted.counts[from[i]]});
      });
}

template <class Ctx, class Storage, class Key = typename Storage::Key, class Space = typename Ctx::memory_space>
Distinct<Key, Space> distinct_keys(Ctx const& ctx, Storage const& table) {
  Distinct<Key, Space> result;
  auto const allocate = [&](Index size) {
    result.keys = allocate_view<Key, Space>("hashgraph::distinct::keys", size);
    result.counts = allocate_view<Index, Space>("hashgraph::distinct::counts", size);
    return KeyList<Key>{result.keys.data(), result.counts.data(), nullptr};
  };
  list_distinct(ctx, table, FunctionRef<KeyList<Key>, Index>(&allocate));
  return result;
}

} // namespace hashgraph::detail
