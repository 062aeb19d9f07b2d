// CUDA's warp-level instructions, each with a portable twin in which a warp is one thread.
// All lanes of a warp must make each call together.
#pragma once

#include <Kokkos_Core.hpp>

namespace hashgraph::detail::team::warp {

/// One bit for each lane.
using Lanes = unsigned;

#ifdef __CUDA_ARCH__

constexpr int size = 32;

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
KOKKOS_FORCEINLINE_FUNCTION int count(Lanes lanes) { return __popc(lanes); }
KOKKOS_FORCEINLINE_FUNCTION int last(Lanes lanes) { return 31 - __clz(static_cast<int>(lanes)); }

/// The same pointer. The compiler then uses the instructions for shared memory, not the generic ones.
KOKKOS_FORCEINLINE_FUNCTION char* known_as_scratch(char* scratch) {
  __builtin_assume(blockDim.z == 1); // one team a block, which spares each barrier a test
  extern __shared__ char hashgraph_shared_memory[];
  return hashgraph_shared_memory + static_cast<int>(scratch - hashgraph_shared_memory);
}

#else

constexpr int size = 1;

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
