// Launching Kokkos teams with scratch memory, and the steps that a team takes together.
#pragma once

#include <hashgraph/detail/team/shape.hpp>
#include <hashgraph/detail/team/warp.hpp>

#include <climits>
#include <cstdint>

// A CPU runs team kernels only as a check, so for it they are compiled small and soon.
#if HASHGRAPH_DEVICE_PASS
#define HASHGRAPH_TEAM_KERNEL KOKKOS_INLINE_FUNCTION
#else
#define HASHGRAPH_TEAM_KERNEL __attribute__((cold)) KOKKOS_INLINE_FUNCTION
#endif

namespace hashgraph::detail::team {

/// What a team asks Kokkos for, to lay out `bytes`. Up to 3.7.01, Kokkos rounds a request up but not CUDA's pool.
constexpr int scratch_request(int bytes) { return (bytes + 2 * scratch_alignment - 1) & -scratch_alignment; }

/// Calls `body(team)` for each of `teams` teams, with the threads that `shape_for` gives it.
template <class Ctx, class Body>
void for_each_team(Ctx const& ctx, char const* label, Index teams, int scratch_bytes, Body const& body) {
  using Exec = typename Ctx::execution_space;
  if (teams == 0) return;
  if (teams > INT_MAX) fail(label, " needs ", teams, " teams, and Kokkos can launch ", INT_MAX);
  ThreadGrant<Exec> const threads(ctx.exec);
  if (!threads.is_whole)
    fail("Path::team needs all of Kokkos' threads, and ", Exec::name(), " does not grant them here");
  auto const policy =
      team_policy(ctx.exec, static_cast<int>(teams), shape_for(ctx, body).threads, scratch_request(scratch_bytes));
  if constexpr (Ctx::on_cpu) {
    Kokkos::parallel_for(label, policy, FunctionRef<void, typename Teams<Exec>::member_type const&>(&body));
  } else {
    Kokkos::parallel_for(label, policy, body);
  }
}

/// The start of what the launch asked for, aligned. A request for no bytes spares the registers of Kokkos' check.
template <class Team>
KOKKOS_FORCEINLINE_FUNCTION char* team_scratch(Team const& team) {
  auto* const start = static_cast<char*>(team.team_shmem().get_shmem(0));
  return warp::known_as_scratch(start + (-reinterpret_cast<std::uintptr_t>(start) & (scratch_alignment - 1)));
}

/// Shares out `size` items, neighbours to neighbouring threads. No thread waits for the others.
template <class Team, class Body>
KOKKOS_FORCEINLINE_FUNCTION void team_for(Team const& team, int size, Body const& body) {
  Kokkos::parallel_for(Kokkos::TeamThreadRange(team, size), body);
}

} // namespace hashgraph::detail::team
