// Which rows have equal keys.
#pragma once

#include <hashgraph/detail/local/distinct.hpp>
#include <hashgraph/detail/local/one_device.hpp>

#include <cstdint>

namespace hashgraph::detail {

inline Index checked_places(Index count, char const* of_what) {
  if (count > INT32_MAX) fail(count, " ", of_what, " on one rank, but this call takes at most ", INT32_MAX);
  return count;
}

template <class Lookup>
struct LinkRuns {
  Lookup lookup;
  Index const* firsts;
  OffsetsRef starts;
  CopiesRef copies;

  KOKKOS_INLINE_FUNCTION void operator()(Index key, Index from, Index to, Index /*start*/) const {
    Place const first = *lookup.values().at(firsts[key]);
    lookup.for_each_value(firsts[key], from, to, [&](Index k, Place row) {
      copies.set(row, static_cast<Place>(k), k == 0 ? static_cast<Place>(starts.length(key)) : first);
    });
  }
};

/// For a path that has no way of its own: a stable table has each key's rows in order.
template <class Ctx, class Storage, class Key>
[[gnu::cold]] void link_through_table(Ctx ctx, Storage const& empty, Array<Key const> const& keys, CopiesRef copies) {
  ctx.options.stable = true;
  ctx.options.hash_range = 0;
  ctx.options.load_factor = 1;
  using Table = typename Storage::template With<Place>;
  OneDevice<Table> table{empty.template empty_alike<Place>()};
  auto rows = row_numbers<Place>(ctx, keys.size, 0);
  table.build(ctx, {keys, std::move(rows)});

  Rows<Key, Index> listed;
  Array<Index> counts;
  auto const allocate = [&](Index size) {
    listed = ctx.template allocate_rows<Key, Index>("hashgraph::link::keys", size);
    counts = ctx.template allocate<Index>("hashgraph::link::counts", size);
    return DistinctOutput<Key>{listed.keys.data, counts.data, listed.values.data};
  };
  list_distinct(ctx, table.local, FunctionRef<DistinctOutput<Key>, Index>(&allocate));
  auto const starts = starts_of(ctx, "hashgraph::link::starts", counts.size, StoredLengths{as_offsets(counts.data)});
  for_each_span(ctx, "hashgraph::link::runs", starts.ref(), counts.size, keys.size,
                LinkRuns<typename Table::Lookup>{table.local.lookup(), listed.values.data, starts.ref(), copies});
}

/// Links each later copy of a key to the first, and gives that the number of all copies in place of a link.
/// The keys are those of bundles whose counts are `weights`, or if that is null, of single rows.
template <class Ctx, class Storage, class Key>
void link_copies(Ctx const& ctx, Storage const& empty, Array<Key const> const& keys, Place const* weights,
                 CopiesRef copies) {
  if (path::try_link_copies(ctx, empty.local_hasher(), empty.equal, keys, weights, copies)) return;
  if constexpr (Ctx::may_use_teams) link_through_table(ctx, empty, keys, copies);
}

} // namespace hashgraph::detail
