// Launching Kokkos teams with scratch memory, and the steps that a team takes together.
#pragma once

#include <hashgraph/detail/launch.hpp>

#include <climits>
#include <cstddef>
#include <cstdint>

namespace hashgraph::detail {

inline constexpr Index scratch_alignment = 16;

/// The scratch bytes that a team may lay out.
template <class Ctx>
Index scratch_limit(Ctx const& ctx) {
  // Two teams fit a V100's multiprocessor, with room for Kokkos' own use.
  constexpr Index preferred = Index{40} * 1024;
  Index const allowed = min<Index>(Kokkos::TeamPolicy<typename Ctx::execution_space>::scratch_size_max(0), preferred);
  Index const asked = ctx.options.scratch_bytes;
  return (asked != 0 ? min(asked, allowed) : allowed) - scratch_alignment;
}

template <class Ctx, class Body>
void launch_teams(Ctx const& ctx, char const* label, Index teams, Index scratch_bytes, Body const& body) {
  using Policy = Kokkos::TeamPolicy<typename Ctx::execution_space>;
  if (teams == 0) return;
  if (teams > INT_MAX) fail(label, " needs ", teams, " teams, and Kokkos can launch ", INT_MAX);
  auto const policy = [&](int team_size) {
    return Policy(ctx.exec, static_cast<int>(teams), team_size)
        .set_scratch_size(0, Kokkos::PerTeam(static_cast<int>(scratch_bytes + scratch_alignment)));
  };
  constexpr int default_size = Ctx::has_host_path ? 1 : 512;
  int const asked = ctx.options.team_size != 0 ? ctx.options.team_size : default_size;
  // A GPU's team scan needs a power of two.
  int const allowed = 1 << log2_down(policy(1).team_size_max(body, Kokkos::ParallelForTag{}));
  Kokkos::parallel_for(label, policy(min(asked, allowed)), body);
}

/// Calls `body(team)` for each of `teams` teams.
template <class Ctx, class Body>
void for_each_team(Ctx const& ctx, char const* label, Index teams, Index scratch_bytes, Body const& body) {
  if constexpr (Ctx::has_host_path) {
    using Team = typename Kokkos::TeamPolicy<typename Ctx::execution_space>::member_type;
    launch_teams(ctx, label, teams, scratch_bytes, FunctionRef<void, Team const&>(&body));
  } else {
    launch_teams(ctx, label, teams, scratch_bytes, body);
  }
}

template <class Team>
KOKKOS_INLINE_FUNCTION char* team_scratch(Team const& team, Index bytes) {
  auto* const start = static_cast<char*>(team.team_shmem().get_shmem(bytes + scratch_alignment));
  return start + (-reinterpret_cast<std::uintptr_t>(start) & (scratch_alignment - 1));
}

/// One step: the team shares `size` items, and all threads wait until all are done.
template <class Team, class Body>
KOKKOS_FORCEINLINE_FUNCTION void team_step(Team const& team, int size, Body const& body) {
  Kokkos::parallel_for(Kokkos::TeamThreadRange(team, size), body);
  team.team_barrier();
}

/// An exclusive scan of counters in scratch.
template <class Team>
KOKKOS_INLINE_FUNCTION void team_scan(Team const& team, int* counters, int size) {
  // An odd share keeps neighbouring threads on different banks.
  int const share = (size + team.team_size() - 1) / team.team_size() | 1;
  int const begin = min(team.team_rank() * share, size);
  int const end = min(begin + share, size);
  int mine = 0;
  for (int i = begin; i < end; ++i) mine += counters[i];
  int position = team.team_scan(mine);
  for (int i = begin; i < end; ++i) {
    int const count = counters[i];
    counters[i] = position;
    position += count;
  }
  team.team_barrier();
}

} // namespace hashgraph::detail
