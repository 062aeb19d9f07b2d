// Set-up, step 3: where each tie stands in the messages.
//
// Two neighbours list their common ties by who owns the key, so each call sends and receives one stretch of the list:
//
//     through the lower rank | the lower owns | a third owns | the higher owns | through the higher rank
#pragma once

#include <hashgraph/detail/sharing/brokers.hpp>

#include <vector>

namespace hashgraph::detail {

inline constexpr int kinds_of_tie = 5;

/// Sets the patterns and `tie_starts`, from where each rank's ties of each kind start.
void plan_messages(Neighbourhood& neighbours, std::vector<Index> const& starts);

/// Sets the plan's ties, in the order of the notices, and its patterns.
template <class Ctx, class Space>
void plan_ties(Ctx const& ctx, Array<Notice const> const& notices, SharingPlan<Space>& plan) {
  int const me = plan.comm->rank();
  Index const bins = Index{kinds_of_tie} * plan.comm->size();
  auto const labels = ctx.template allocate<Place>("hashgraph::sharing::places", checked_places(notices.size, "ties"));
  Place* const places = labels.data;
  Notice const* const notice = notices.data;
  for_each(
      ctx, "hashgraph::sharing::label_ties", notices.size, KOKKOS_LAMBDA(Index i) {
        int const other = notice[i].neighbour;
        int const owner = notice[i].holders.owner;
        int const side = owner == min(me, other) ? -1 : owner == max(me, other) ? 1 : 0;
        int const kind = 2 + (notice[i].holders.go_through_owner() ? 2 * side : side);
        places[i] = static_cast<Place>(other) * kinds_of_tie + static_cast<Place>(kind);
      });
  auto const grouped = ctx.template allocate<Notice>("hashgraph::sharing::notices", notices.size);
  auto const starts = ctx.template allocate<Index>("hashgraph::sharing::starts", bins + 1);
  path::group_queries(ctx, notices, places, Groups<Notice, NoValue>{{grouped.data}, bins, as_offsets(starts.data)});

  plan.ties = ctx.template allocate<Tie>("hashgraph::plan::ties", notices.size, Lifetime::table);
  Tie* const ties = plan.ties.data;
  for_each(
      ctx, "hashgraph::sharing::write_ties", notices.size, KOKKOS_LAMBDA(Index i) {
        ties[i] = {places[i], notice[i].neighbour};
      });
  plan_messages(plan, ctx.download(starts.data, starts.size));
}

} // namespace hashgraph::detail
