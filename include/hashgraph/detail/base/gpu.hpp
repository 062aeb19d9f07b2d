// What Kokkos does not tell about GPUs, from their vendors' runtimes. Without a GPU, these do nothing.
//
// A process works on one GPU, that of Kokkos' default instance, since Kokkos allocates there.
#pragma once

#include <hashgraph/detail/base/errors.hpp>
#include <hashgraph/detail/base/kokkos_compat.hpp>

#include <cstdint>
#include <optional>

namespace hashgraph::detail::gpu {

#if defined(KOKKOS_ENABLE_HIP) && KOKKOS_VERSION >= 40000
using Hip = Kokkos::HIP;
#elif defined(KOKKOS_ENABLE_HIP)
using Hip = Kokkos::Experimental::HIP;
#endif

/// The last-level cache, or 0 if unknown.
std::int64_t cache_bytes();

/// Managed memory counts as this GPU's, and pinned memory as the host's.
enum class Location { host, this_gpu, other_gpu };

Location locate(void const* address);

/// The calling thread's GPU, if it has chosen or used one. HIP cannot tell, and gives every new thread GPU 0.
std::optional<int> current();
void make_current(int number);

/// Throws if the instance is on another GPU. Makes this GPU the thread's, as newer Kokkos does for each of its calls.
void enter(Kokkos::DefaultExecutionSpace const& exec);

/// Any other space is the host's.
template <class Exec>
void enter(Exec const& /*exec*/) {}

/// Throws if a view's memory is another GPU's.
template <class Space>
void require_here(void const* data, std::int64_t size) {
  if (!std::is_same_v<Space, Kokkos::HostSpace> && size != 0 && locate(data) == Location::other_gpu)
    fail("a view is in the memory of another GPU than that of Kokkos' default instance; copy it there first");
}

} // namespace hashgraph::detail::gpu
