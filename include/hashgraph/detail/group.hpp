// The primitive under phase 2, phase 4 and query routing: grouping items by a small integer.
#pragma once

#include <hashgraph/detail/group_host.hpp>
#include <hashgraph/detail/group_team.hpp>

#include <utility>

namespace hashgraph::detail {

/// Writes the items to `out` in the order of `label(key, value)`, which is below `bins`, and the
/// `bins + 1` offsets of the groups to `starts`. Keeps the order within a group under Options::stable.
/// Lets go of the input as soon as it is read.
template <class Ctx, class Key, class Value, class Label>
void group(Ctx const& ctx, Input<Key, Value> input, Label const& label, Index bins, Items<Key, Value> out,
           Offsets starts) {
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) return group_on_host(ctx, std::move(input), label, bins, out, starts);
  }
  group_in_teams(ctx, std::move(input), label, bins, out, starts);
}

template <class Key, class Label>
struct WriteLabel {
  Key const* keys;
  Label label;
  Row* labels;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const {
    labels[i] = static_cast<Row>(label(keys[i], NoValue{}));
  }
};

template <class Ctx, class Key, class Label>
Buffer<Row> labels_of(Ctx const& ctx, Buffer<Key const> const& keys, Label const& label) {
  auto labels = ctx.template allocate<Row>("hashgraph::group::places", keys.size);
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) {
      for_each(ctx, "hashgraph::group::label", divide_up(keys.size, hash_block), [&](Index block) {
        Index const first = block * hash_block;
        label_block(label, Items<Key const, NoValue const>{keys.data + first}, min(hash_block, keys.size - first),
                    labels.data + first);
      });
      return labels;
    }
  }
  for_each(ctx, "hashgraph::group::label", keys.size, WriteLabel<Key, Label>{keys.data, label, labels.data});
  return labels;
}

struct LabelOfRow {
  Row const* labels;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION Row operator()(Key const& /*key*/, Row row) const {
    return labels[row];
  }
};

struct NotePlace {
  Row const* rows;
  Row* places;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index place) const { places[rows[place]] = static_cast<Row>(place); }
};

/// Groups a batch of queries by their `labels`, and replaces each label by its query's place in `out`.
template <class Ctx, class Key>
void group_queries(Ctx const& ctx, Buffer<Key const> const& keys, Row* labels, Index bins, Key* out, Offsets starts) {
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) return group_queries_on_host(ctx, keys, labels, bins, out, starts);
  }
  auto const rows = ctx.template allocate<Row>("hashgraph::group::rows", keys.size);
  group_in_teams(ctx, Input<Key, Row>{keys, row_numbers<Row>(ctx, keys.size, 0)}, LabelOfRow{labels}, bins,
                 Items<Key, Row>{out, rows.data}, starts);
  for_each(ctx, "hashgraph::group::note_places", keys.size, NotePlace{rows.data, labels});
}

/// A label that is a range of the key's own bits.
struct KeyBits {
  int shift = 0;
  std::uint64_t mask = UINT64_MAX;

  template <class Value>
  KOKKOS_FORCEINLINE_FUNCTION std::uint64_t operator()(std::uint64_t key, Value const& /*value*/) const {
    return key >> shift & mask;
  }
};

} // namespace hashgraph::detail
