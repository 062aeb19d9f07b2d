// Set-up, step 5: the rows of each key that occurs more than once, in the order of their first rows.
#pragma once

#include <hashgraph/detail/sharing/numbering.hpp>

namespace hashgraph::detail {

/// A list with more rows is long.
inline constexpr Index most_rows_a_thread = 256;

/// A long list is cut into parts of about the square root of its length, so neither they nor their number is large.
KOKKOS_INLINE_FUNCTION Index rows_a_part(Index rows) {
  Index part = most_rows_a_thread;
  while (part * part < rows) part *= 2;
  return part;
}

/// Of the keys that need a list, the borders or the others.
struct NeedsList {
  Standing standing;
  Place const* counts;
  bool as_border;

  KOKKOS_FORCEINLINE_FUNCTION bool operator()(Index key) const {
    bool const is_border = standing.first_ties[key] != Standing::unshared || counts[key] > most_rows_a_thread;
    return as_border ? is_border : !is_border && counts[key] > 1;
  }
};

struct CountOfListed {
  Place const* keys;
  Place const* counts;
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index list) const { return counts[keys[list]]; }
};

struct CountParts {
  OffsetsRef starts;
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index list) const {
    return divide_up(starts.length(list), rows_a_part(starts.length(list)));
  }
};

template <class Ctx, class Length>
Array<Place> list_starts(Ctx const& ctx, Index lists, Length const& length) {
  auto starts = ctx.template allocate<Place>("hashgraph::plan::list_starts", lists + 1, Lifetime::table);
  scan(ctx, "hashgraph::sharing::list_starts", lists, length, {starts.data, false});
  return starts;
}

template <class Ctx, class Space>
void cut_long_borders(Ctx const& ctx, SharingPlan<Space>& plan) {
  Lists const whole = plan.border_rows;
  OffsetsRef const row_starts = whole.offsets();
  auto const starts = list_starts(ctx, whole.size(), CountParts{row_starts});
  OffsetsRef const part_starts{starts.data, false};
  Index const parts = ctx.read(part_starts, whole.size());
  if (parts == whole.size()) return;
  plan.border_parts = {starts, ctx.template allocate<Place>("hashgraph::plan::parts", parts, Lifetime::table)};
  plan.border_rows.starts = ctx.template allocate<Place>("hashgraph::plan::list_starts", parts + 1, Lifetime::table);
  Place* const numbers = plan.border_parts.items.data;
  Place* const cuts = plan.border_rows.starts.data;
  for_each_span(
      ctx, "hashgraph::sharing::cut_borders", part_starts, whole.size(), parts,
      KOKKOS_LAMBDA(Index list, Index from, Index to, Index start) {
        Index const rows = rows_a_part(row_starts.length(list));
        for (Index k = from; k < to; ++k) {
          numbers[start + k] = static_cast<Place>(start + k);
          cuts[start + k + 1] = static_cast<Place>(min(row_starts[list] + (k + 1) * rows, row_starts[list + 1]));
        }
        if (start + from == 0) cuts[0] = 0;
      });
}

/// Sets the plan's borders, its lists and the slots of its rows.
template <class Ctx, class Space>
void list_rows(Ctx const& ctx, LocalKeys const& keys, Standing standing, Place const* slot_of,
               SharingPlan<Space>& plan) {
  char const* const label = "hashgraph::sharing::select_lists";
  auto const border = select(ctx, label, keys.size(), NeedsList{standing, keys.counts.data, true});
  auto const inner = select(ctx, label, keys.size(), NeedsList{standing, keys.counts.data, false});
  Index const lists = border.size() + inner.size();
  auto const listed = ctx.template allocate<Place>(label, lists);
  Place* const key_of_list = listed.data;
  write_selected(ctx, label, border, ListSelected{key_of_list});
  write_selected(ctx, label, inner, ListSelected{key_of_list + border.size()});
  Lists all{list_starts(ctx, lists, CountOfListed{key_of_list, keys.counts.data}), {}};
  all.items = ctx.template allocate<Place>("hashgraph::plan::rows", ctx.read(all.offsets(), lists), Lifetime::table);

  constexpr Place unlisted = UINT32_MAX;
  auto const key_starts = allocate_filled(ctx, "hashgraph::sharing::starts_of_keys", keys.size(), unlisted);
  plan.borders = ctx.template allocate<Border>("hashgraph::plan::borders", border.size(), Lifetime::table);
  Place* const start_of = key_starts.data;
  Place const* const starts = all.starts.data;
  Border* const borders = plan.borders.data;
  Index const border_count = border.size();
  for_each(
      ctx, "hashgraph::sharing::describe_lists", lists, KOKKOS_LAMBDA(Index list) {
        Place const key = key_of_list[list];
        start_of[key] = starts[list];
        if (list >= border_count) return;
        Holders const holders = standing.holders(key);
        borders[list] = {holders, holders.count > 1 ? standing.first_ties[key] : 0, slot_of[key]};
      });

  Index* const slots = plan.slots.data(); // which take the place of the rows' links
  CopiesRef const rows = keys.rows;
  CopiesRef const bundles{keys.bundles.data};
  Place* const items = all.items.data;
  for_each(
      ctx, "hashgraph::sharing::list_rows", static_cast<Index>(plan.slots.size()), KOKKOS_LAMBDA(Index row) {
        Place const bundle = rows.link(row);
        Place const key = key_of(bundles, bundle);
        if (start_of[key] != unlisted)
          items[start_of[key] + bundles.earlier(bundle) + rows.earlier(row)] = static_cast<Place>(row);
        slots[row] = slot_of[key];
      });
  plan.border_rows = all.slice(0, border_count);
  plan.inner_rows = all.slice(border_count, lists);
  cut_long_borders(ctx, plan);
}

} // namespace hashgraph::detail
