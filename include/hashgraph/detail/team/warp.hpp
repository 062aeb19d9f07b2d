// The warp-level instructions of NVIDIA's and AMD's GPUs. Everywhere else the portable twin runs, in which a warp is
// one thread. All lanes of a warp must make each call together.
#pragma once

#include <Kokkos_Core.hpp>

// HASHGRAPH_PORTABLE_GPU lets the emulator run the twin.
#if (defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__)) && !defined(HASHGRAPH_PORTABLE_GPU)
#define HASHGRAPH_HAS_WARPS 1
#else
#define HASHGRAPH_HAS_WARPS 0
#endif

namespace hashgraph::detail::team::warp {

/// One bit for each lane.
using Lanes = unsigned;

/// A wavefront of 64 lanes counts as two warps, so that AMD's GPUs run the logic that the emulator checks.
inline constexpr int size = HASHGRAPH_HAS_WARPS ? 32 : 1;

#if HASHGRAPH_HAS_WARPS
#ifdef __CUDA_ARCH__

KOKKOS_FORCEINLINE_FUNCTION Lanes vote(bool yes) { return __ballot_sync(~0U, yes); }
/// The lanes whose `value` has `bit` as this lane's has. nvcc makes nearly twice the instructions of the same in C++.
KOKKOS_FORCEINLINE_FUNCTION Lanes agreeing(int value, int bit) {
  Lanes lanes;
  asm volatile("{ .reg .pred set; setp.ne.u32 set, %1, 0; vote.sync.ballot.b32 %0, set, -1; @!set not.b32 %0, %0; }"
               : "=r"(lanes)
               : "r"(value & bit));
  return lanes;
}
/// The value of a lane, whose number wraps around.
KOKKOS_FORCEINLINE_FUNCTION int read(int value, int lane) { return __shfl_sync(~0U, value, lane); }
KOKKOS_FORCEINLINE_FUNCTION void barrier() { __syncwarp(); }

#else

KOKKOS_FORCEINLINE_FUNCTION Lanes vote(bool yes) { return static_cast<Lanes>(__ballot(yes) >> (__lane_id() & size)); }
KOKKOS_FORCEINLINE_FUNCTION Lanes agreeing(int value, int bit) {
  return vote((value & bit) != 0) ^ ((value & bit) != 0 ? 0 : ~0U);
}
KOKKOS_FORCEINLINE_FUNCTION int read(int value, int lane) { return __shfl(value, lane & (size - 1), size); }
/// The lanes move in step, so only the compiler needs telling.
KOKKOS_FORCEINLINE_FUNCTION void barrier() {
  __builtin_amdgcn_fence(__ATOMIC_ACQ_REL, "wavefront");
  __builtin_amdgcn_wave_barrier();
}

#endif

KOKKOS_FORCEINLINE_FUNCTION int count(Lanes lanes) { return static_cast<int>(__popc(lanes)); }
KOKKOS_FORCEINLINE_FUNCTION int last(Lanes lanes) { return 31 - __clz(static_cast<int>(lanes)); }

/// The same pointer. The compiler then uses the instructions for shared memory, not the generic ones.
KOKKOS_FORCEINLINE_FUNCTION char* known_as_scratch(char* scratch) {
  unsigned const teams_in_block = blockDim.z;
  __builtin_assume(teams_in_block == 1); // which spares each barrier a test
  extern __shared__ char hashgraph_shared_memory[];
  return hashgraph_shared_memory + static_cast<int>(scratch - hashgraph_shared_memory);
}

#else

KOKKOS_FORCEINLINE_FUNCTION Lanes vote(bool yes) { return yes ? 1 : 0; }
KOKKOS_FORCEINLINE_FUNCTION Lanes agreeing(int /*value*/, int /*bit*/) { return 1; }
KOKKOS_FORCEINLINE_FUNCTION int read(int value, int /*lane*/) { return value; }
KOKKOS_FORCEINLINE_FUNCTION void barrier() {}
KOKKOS_FORCEINLINE_FUNCTION int count(Lanes lanes) { return static_cast<int>(lanes); }
KOKKOS_FORCEINLINE_FUNCTION int last(Lanes /*lanes*/) { return 0; }
KOKKOS_FORCEINLINE_FUNCTION char* known_as_scratch(char* scratch) { return scratch; }

#endif

template <class Team>
KOKKOS_FORCEINLINE_FUNCTION int lane(Team const& team) {
  return team.team_rank() & (size - 1);
}

template <class Team>
KOKKOS_FORCEINLINE_FUNCTION int number(Team const& team) {
  return static_cast<int>(static_cast<unsigned>(team.team_rank()) / size);
}

} // namespace hashgraph::detail::team::warp
