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
