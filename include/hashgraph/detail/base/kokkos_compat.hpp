// Everything that differs between Kokkos versions and back ends.
#pragma once

#include <Kokkos_Core.hpp>

#include <type_traits>

// nvcc 11 misses that both arms of an `if constexpr` return.
#define HASHGRAPH_UNREACHABLE __builtin_unreachable()

#if defined(__CUDA_ARCH__) || defined(__HIP_DEVICE_COMPILE__) || defined(__SYCL_DEVICE_ONLY__)
#define HASHGRAPH_DEVICE_PASS 1
#else
#define HASHGRAPH_DEVICE_PASS 0
#endif

// Before a loop of a few rounds, whose unrolled form would cost a GPU more than it saves.
#if HASHGRAPH_DEVICE_PASS
#define HASHGRAPH_SHORT_LOOP _Pragma("unroll 1")
#else
#define HASHGRAPH_SHORT_LOOP
#endif

// Reductions joined volatile values before 3.7.
#define HASHGRAPH_KOKKOS_JOINS_VOLATILE (KOKKOS_VERSION < 30700)

namespace hashgraph::detail {

#if KOKKOS_VERSION >= 40200
using DevicePinnedSpace = Kokkos::SharedHostPinnedSpace;
#elif defined(KOKKOS_ENABLE_CUDA)
using DevicePinnedSpace = Kokkos::CudaHostPinnedSpace;
#else
using DevicePinnedSpace = Kokkos::HostSpace;
#endif

/// Host memory that `Space` copies to and from without blocking.
template <class Space>
using PinnedSpace = std::conditional_t<std::is_same_v<Space, Kokkos::HostSpace>, Kokkos::HostSpace, DevicePinnedSpace>;

/// Whether kernels run on the CPU and have ended when their launch returns.
template <class Exec>
inline constexpr bool runs_on_cpu =
#ifdef KOKKOS_ENABLE_HPX
    !std::is_same_v<Exec, Kokkos::Experimental::HPX> &&
#endif
    std::is_same_v<typename Exec::memory_space, Kokkos::HostSpace>;

template <class Space>
inline constexpr bool is_cuda_space =
#ifdef KOKKOS_ENABLE_CUDA
    std::is_same_v<typename Space::execution_space, Kokkos::Cuda>;
#else
    false;
#endif

/// Older versions do not tell.
inline bool kokkos_has_ended() {
#if KOKKOS_VERSION >= 30700
  return Kokkos::is_finalized();
#else
  return false;
#endif
}

template <class Exec>
void fence(Exec const& exec, [[maybe_unused]] char const* label) {
#if KOKKOS_VERSION >= 30500
  exec.fence(label);
#else
  exec.fence();
#endif
}

} // namespace hashgraph::detail
