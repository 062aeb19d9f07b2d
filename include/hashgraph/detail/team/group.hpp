// Grouping in teams: the rows go through the passes themselves, or by proxy.
#pragma once

#include <hashgraph/detail/team/passes.hpp>

#include <cstdint>
#include <utility>

namespace hashgraph::detail::team {

/// Labels and row numbers stand in for rows that are too large for the stage, which then move once. They do so
/// on a CPU too, where this path serves as a check and is not worth compiling for each type of key.
template <class Ctx, class Key, class Value>
inline constexpr bool moves_by_proxy = Ctx::on_cpu || !fits_stage<Key, Value>;

/// The passes that `group_with` takes.
template <class Key, class Value, class Ctx>
Passes plan_group(Ctx const& ctx, Index size, Index bins, bool may_wait) {
  return moves_by_proxy<Ctx, Key, Value> ? plan_passes<std::uint64_t, Index>(ctx, size, bins, may_wait)
                                         : plan_passes<Key, Value>(ctx, size, bins, may_wait);
}

template <class Ctx, class Key, class Label, class Number>
void write_labels(Ctx const& ctx, Array<Key const> const& input, Label const& label, Number* labels) {
  Key const* const keys = input.data;
  for_each(
      ctx, "hashgraph::group::label", input.size,
      KOKKOS_LAMBDA(Index i) { labels[i] = static_cast<Number>(label(keys[i])); });
}

template <class Ctx, class Key, class Value>
void follow_proxies(Ctx const& ctx, Move<Key, Value> const& move, Index const* rows, Index size) {
  for_each(
      ctx, "hashgraph::group::gather", size, KOKKOS_LAMBDA(Index place) {
        if (move.out.keys != nullptr) store(move.out.keys, place, move.in.keys[rows[place]]);
        store(move.out.values, place, load(move.in.values, rows[place]));
        if (move.places != nullptr) move.places[rows[place]] = static_cast<Place>(place);
      });
}

/// Returns whether a bin may be longer than `extras.long_bin`. With `extras.places`, the keys need no room.
template <class Ctx, class Key, class Value, class Label>
bool group_with(GroupExtras extras, Ctx const& ctx, Rows<Key const, Value const> input, Label const& label,
                Groups<Key, Value> const& groups) {
  Passes const passes = plan_group<Key, Value>(ctx, input.size(), groups.bins, extras.places == nullptr);
  if constexpr (moves_by_proxy<Ctx, Key, Value>) {
    auto const labels = ctx.template allocate<std::uint64_t>("hashgraph::group::proxies", input.size());
    auto const sorted = ctx.template allocate_rows<std::uint64_t, Index>("hashgraph::group::proxies", input.size());
    auto const rows = row_numbers(ctx, input.size(), 0);
    write_labels(ctx, input.keys, label, labels.data);
    Move<Key, Value> const move{input.ref(), groups.rows, std::exchange(extras.places, nullptr)};
    bool const is_long =
        run_passes<Ctx, std::uint64_t, Index>(ctx, {labels.as_const(), rows}, KeyBits{},
                                              {sorted.ref(), groups.bins, groups.starts}, std::move(extras), passes);
    follow_proxies(ctx, move, sorted.values.data, input.size());
    return is_long;
  } else {
    return run_passes(ctx, std::move(input), label, groups, std::move(extras), passes);
  }
  HASHGRAPH_UNREACHABLE;
}

template <class Ctx, class Key, class Value, class Label>
void group(Ctx const& ctx, Rows<Key const, Value const> input, Label const& label, Groups<Key, Value> const& groups,
           Array<Index> const& /*bin_counts*/ = {}) {
  group_with({}, ctx, std::move(input), label, groups);
}

template <class Ctx, class Key>
void group_queries(Ctx const& ctx, Array<Key const> const& keys, Place* labels, Groups<Key, NoValue> const& groups) {
  // The labels serve as the keys, and the queries as their values.
  group_with<Ctx, Place, Key>({labels, max_index, {}}, ctx, {{{}, labels, keys.size}, keys}, KeyBits{},
                              {{nullptr, groups.rows.keys}, groups.bins, groups.starts});
}

} // namespace hashgraph::detail::team
