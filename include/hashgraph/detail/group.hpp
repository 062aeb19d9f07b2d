// The primitive under phase 2, phase 4 and query routing: grouping items by a small integer.
#pragma once

#include <hashgraph/detail/group_host.hpp>
#include <hashgraph/detail/group_team.hpp>

#include <utility>

namespace hashgraph::detail {

/// Writes the items to `out` in the order of `label(key)`, which is below `bins`, and the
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
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { labels[i] = static_cast<Row>(label(keys[i])); }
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

/// Groups a batch of queries by their `labels`, and replaces each label by its query's place in `out`.
template <class Ctx, class Key>
void group_queries(Ctx const& ctx, Buffer<Key const> const& keys, Row* labels, Index bins, Key* out, Offsets starts) {
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) return group_queries_on_host(ctx, keys, labels, bins, out, starts);
  }
  // The labels serve as the keys, and the queries as their values.
  group_in_teams(ctx, Input<Row, Key>{{{}, labels, keys.size}, keys}, KeyBits{}, bins, Items<Row, Key>{nullptr, out},
                 starts, {labels, max_index, {}});
}

} // namespace hashgraph::detail
