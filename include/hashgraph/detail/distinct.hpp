// Each stored key once, with its match.
#pragma once

#include <hashgraph/detail/probe.hpp>
#include <hashgraph/detail/sort_by_hash.hpp>
#include <hashgraph/detail/storage.hpp>

#include <cstdint>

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
  Offsets counts;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index entry, Match match) const {
    counts.set(entry, match.first == entry ? match.count : 0);
  }
};

/// The first copies in a plain main graph. The other keys are the entries of one collapsed graph.
struct FirstCopies {
  OffsetBuffer counts;
  OffsetBuffer places;
  Index size = 0;
};

template <class Ctx, class Storage>
FirstCopies find_first_copies(Ctx const& ctx, Storage const& table) {
  auto const& main = table.contents().main;
  if (main.collapsed() || main.size == 0) return {};
  auto const counts = ctx.allocate_offsets("hashgraph::distinct::counts", main.size, main.size);
  auto const places = ctx.allocate_offsets("hashgraph::distinct::places", main.size + 1, main.size);
  Offsets const count_at = counts.at;
  probe(ctx, "hashgraph::distinct::find", table.lookup(), probes_of(main.keys, true), CountAtFirstCopy{count_at});
  scan(
      ctx, "hashgraph::distinct::scan", main.size,
      KOKKOS_LAMBDA(Index entry) { return min<Index>(count_at[entry], 1); }, places.at);
  Index const size = ctx.read(places.at, main.size);
  return {counts, places, size};
}

template <class Storage>
auto const& collapsed_part(Storage const& table) {
  return table.contents().main.collapsed() ? table.contents().main : table.contents().overflow;
}

template <class Ctx, class Storage, class Key>
void list_in_table_order(Ctx const& ctx, Storage const& table, FirstCopies const& copies, KeyList<Key> list) {
  auto const main = table.contents().main.ref();
  Offsets const counts = copies.counts.at;
  Offsets const places = copies.places.at;
  for_each(
      ctx, "hashgraph::distinct::list_plain", copies.counts.size, KOKKOS_LAMBDA(Index entry) {
        if (counts[entry] != 0) list.set(places[entry], main.keys[entry], {entry, counts[entry]});
      });
  auto const collapsed = collapsed_part(table).ref();
  Index const listed = copies.size;
  Index const values_before = main.collapsed() ? 0 : main.size;
  for_each(
      ctx, "hashgraph::distinct::list_collapsed", collapsed_part(table).keys.size, KOKKOS_LAMBDA(Index entry) {
        Match const run = collapsed.run(entry);
        list.set(listed + entry, collapsed.keys[entry], {values_before + run.first, run.count});
      });
}

template <class Ctx, class Storage, class Key>
void list_in_hash_order(Ctx const& ctx, Storage const& table, FirstCopies const& copies, Index size,
                        KeyList<Key> list) {
  auto const keys = ctx.template allocate<Key>("hashgraph::distinct::unsorted", size);
  auto const matches = ctx.template allocate_columns<Index, Index>("hashgraph::distinct::unsorted", size);
  auto const hashes = ctx.template allocate<std::uint64_t>("hashgraph::distinct::hashes", size);
  KeyList<Key> const unsorted{keys.data, matches.keys.data, matches.values.data};
  list_in_table_order(ctx, table, copies, unsorted);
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

/// Counts the different keys, gets a KeyList from `allocate(count)`, and fills it.
template <class Ctx, class Storage, class Allocate>
void list_distinct(Ctx const& ctx, Storage const& table, Allocate const& allocate) {
  Region const region("hashgraph::distinct");
  auto const copies = find_first_copies(ctx, table);
  Index const size = copies.size + collapsed_part(table).keys.size;
  KeyList<typename Storage::Key> const list = allocate(size);
  if (ctx.options.stable && size != 0) {
    list_in_hash_order(ctx, table, copies, size, list);
  } else {
    list_in_table_order(ctx, table, copies, list);
  }
}

} // namespace hashgraph::detail
