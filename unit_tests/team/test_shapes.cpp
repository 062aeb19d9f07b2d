// Teams get as many threads and as much scratch as the device and the kernel allow, and no more.
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>

#include <algorithm>

namespace testing {

namespace team = hashgraph::detail::team;

/// Each team writes the last of its `bytes` and reads it back. On CUDA it has `OwnBytes` of shared memory beside those.
template <int OwnBytes>
struct TouchLastByte {
  int bytes;
  std::int64_t* read;

  template <class Team>
  KOKKOS_FUNCTION void operator()(Team const& member) const {
    char* const scratch = team::team_scratch(member);
    if (member.team_rank() == 0) scratch[bytes - 1] = 7;
#ifdef __CUDA_ARCH__
    __shared__ char volatile own[OwnBytes];
    if (member.team_rank() == 0) own[bytes % OwnBytes] = 7;
#endif
    member.team_barrier();
    if (member.team_rank() == member.team_size() - 1) *read = static_cast<unsigned char>(scratch[bytes - 1]);
  }
};

template <int OwnBytes>
void check_scratch_of_every_size() {
  auto const ctx = hashgraph::detail::make_context<Space>(Exec{}, base_options(), nullptr);
  auto sizes = sequence<int>(40, 1);
  sizes.push_back(static_cast<int>(team::shape_for(ctx, TouchLastByte<OwnBytes>{}).scratch));
  auto const read = garbage<std::int64_t>(sizes.size());
  for (std::size_t i = 0; i < sizes.size(); ++i)
    team::for_each_team(ctx, "test", 1, sizes[i], TouchLastByte<OwnBytes>{sizes[i], read.data() + i});
  CHECK(to_vector(read) == Numbers(sizes.size(), 7));
}

TEST_CASE("a team gets scratch of every size, also beside shared memory of the kernel's own", "[teams]") {
  check_scratch_of_every_size<1>();
  check_scratch_of_every_size<8000>();
}

#ifdef KOKKOS_ENABLE_CUDA
TEST_CASE("two teams fit a multiprocessor, and leave little of the scratch that they could use", "[teams]") {
  cudaDeviceProp device{};
  cudaGetDeviceProperties(&device, Exec{}.cuda_device());
  auto const shape = team::shape_for(hashgraph::detail::make_context<Space>(Exec{}, {}, nullptr));
  CHECK(shape.threads == std::min(512, device.maxThreadsPerBlock));
  // Kokkos takes a double for each thread.
  auto const room =
      static_cast<std::int64_t>(std::min(device.sharedMemPerMultiprocessor / 2, device.sharedMemPerBlock)) -
      8 * shape.threads;
  CHECK(shape.scratch <= room);
  CHECK(shape.scratch >=
        std::min<std::int64_t>({room, 40 * 1024, Kokkos::TeamPolicy<Exec>::scratch_size_max(0)}) - 512);
}
#endif

} // namespace testing
