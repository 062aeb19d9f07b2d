// Launching Kokkos teams with scratch memory, and the steps that a team takes together.
#pragma once

#include <hashgraph/detail/base/launch.hpp>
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

/// Two such teams, with their registers and scratch, fit a V100's multiprocessor and fill half of it.
inline constexpr int max_team_size = 512;
inline constexpr Index max_scratch = Index{40} * 1024;

inline constexpr int scratch_alignment = 16;

using HalfOccupancy = Kokkos::LaunchBounds<max_team_size, 2>;

template <class Ctx>
using Teams = Kokkos::TeamPolicy<typename Ctx::execution_space, HalfOccupancy>;

/// The threads of every team: a power of two, and on a device whole warps. Kokkos' teams on a CPU end at 64.
template <class Ctx>
int team_size(Ctx const& ctx) {
  int const asked = ctx.options.team_size;
  if (Ctx::on_cpu) return max(1, min(asked, 1 << log2_down(min<Index>(ctx.exec.concurrency(), 64))));
  return asked != 0 ? min(max(asked, 32), int{max_team_size}) : max_team_size;
}

/// The scratch bytes that a team may lay out.
template <class Ctx>
Index scratch_limit(Ctx const& ctx) {
  Index const allowed = min<Index>(Teams<Ctx>::scratch_size_max(0), max_scratch);
  Index const asked = ctx.options.scratch_bytes != 0 ? min(ctx.options.scratch_bytes, allowed) : allowed;
  return (asked / scratch_alignment - 1) * scratch_alignment;
}

/// What a team asks Kokkos for, to lay out `bytes`. Up to 3.7.01, Kokkos rounds a request up but not CUDA's pool.
KOKKOS_FORCEINLINE_FUNCTION constexpr int scratch_request(int bytes) {
  return (bytes + 2 * scratch_alignment - 1) & -scratch_alignment;
}

/// Calls `body(team)` for each of `teams` teams.
template <class Ctx, class Body>
void for_each_team(Ctx const& ctx, char const* label, Index teams, int scratch_bytes, Body const& body) {
  if (teams == 0) return;
  if (teams > INT_MAX) fail(label, " needs ", teams, " teams, and Kokkos can launch ", INT_MAX);
  ThreadGrant<typename Ctx::execution_space> const threads(ctx.exec);
  if (!threads.is_whole) fail("Path::team needs all of Kokkos' threads, and OpenMP does not grant them here");
  auto const policy = Teams<Ctx>(ctx.exec, static_cast<int>(teams), team_size(ctx))
                          .set_scratch_size(0, Kokkos::PerTeam(scratch_request(scratch_bytes)));
  if constexpr (Ctx::on_cpu) {
    Kokkos::parallel_for(label, policy, FunctionRef<void, typename Teams<Ctx>::member_type const&>(&body));
  } else {
    Kokkos::parallel_for(label, policy, body);
  }
}

/// The `bytes` that the launch asked for, aligned.
template <class Team>
KOKKOS_FORCEINLINE_FUNCTION char* team_scratch(Team const& team, int bytes) {
  auto* const start = static_cast<char*>(team.team_shmem().get_shmem(scratch_request(bytes)));
  return warp::known_as_scratch(start + (-reinterpret_cast<std::uintptr_t>(start) & (scratch_alignment - 1)));
}

/// Shares out `size` items, neighbours to neighbouring threads. No thread waits for the others.
template <class Team, class Body>
KOKKOS_FORCEINLINE_FUNCTION void team_for(Team const& team, int size, Body const& body) {
  Kokkos::parallel_for(Kokkos::TeamThreadRange(team, size), body);
}

/// Roughly the last-level cache. Kokkos does not tell, but it grows with the threads, and this is a V100's ratio.
template <class Ctx>
Index cache_bytes(Ctx const& ctx) {
  return Index{38} * ctx.exec.concurrency();
}

} // namespace hashgraph::detail::team
