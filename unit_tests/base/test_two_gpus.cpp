// Views, instances and threads that are on another GPU than Kokkos was started on.
#include "../support/make_kind.hpp"
#include "../support/other_gpu.hpp"

#include <catch2/catch_test_macros.hpp>

#include <thread>

#ifdef KOKKOS_ENABLE_CUDA
namespace testing {

TEST_CASE("a view of another GPU is an error on all ranks", "[gpus]") {
  if (!has_two_gpus()) SKIP("needs two GPUs");
  auto const numbers = sequence<std::int64_t>(100);
  auto const memory = on_gpu(is_last_rank() ? other_gpu() : Exec{}.cuda_device(), numbers);
  Array<std::int64_t> const foreign(memory.get(), numbers.size());
  auto const mine = to_view(numbers);
  using Map = WorldTable<std::int64_t, std::int64_t>;
  Map const map(ON_WORLD, mine, mine);
  check_error([&] { Map(ON_WORLD, foreign, mine); }, {"another GPU"});
  check_error([&] { Map(ON_WORLD, mine, foreign); }, {"another GPU"});
  check_error([&] { map.count_matches(Exec{}, foreign); }, {"another GPU"});
  check_error([&] { map.find(Exec{}, mine, foreign, -1); }, {"another GPU"});
#if HASHGRAPH_HAS_MPI
  hashgraph::Sharing<> const sharing(ON_WORLD, mine);
  check_error([&] { sharing.combine(Exec{}, foreign, Combine{false}); }, {"another GPU"});
#endif
  CHECK(map.count_matches(Exec{}, mine) == 100L * ranks() * ranks());
}

TEST_CASE("an instance of another GPU is an error", "[gpus]") {
  if (!has_two_gpus()) SKIP("needs two GPUs");
  if (KOKKOS_VERSION < 40300) SKIP("Kokkos has instances on a second GPU from 4.3");
  auto const keys = to_view(sequence<std::int64_t>(100));
  hashgraph::Table<std::int64_t, std::int64_t> const map(Exec{}, keys, keys);
  cudaStream_t stream = nullptr;
  cudaSetDevice(other_gpu());
  cudaStreamCreate(&stream);
  {
    Exec const foreign(stream);
    CHECK(error_of([&] { map.count_matches(foreign, keys); }).find("instance is on GPU") != std::string::npos);
  }
  cudaStreamDestroy(stream);
  cudaSetDevice(Exec{}.cuda_device());
}

TEST_CASE("a thread that is on another GPU gets right answers", "[gpus]") {
  if (!has_two_gpus()) SKIP("needs two GPUs");
  auto const keys = to_view(sequence<std::int64_t>(3000));
  std::int64_t matches = 0;
  std::thread([&] {
    cudaSetDevice(other_gpu());
    hashgraph::Table<std::int64_t, std::int64_t> const map(Exec{}, keys, keys);
    cudaSetDevice(other_gpu());
    matches = map.count_matches(Exec{}, keys);
  }).join();
  CHECK(matches == 3000);
#if HASHGRAPH_HAS_MPI
  auto const ones = to_view(Numbers(keys.size(), 1));
  hashgraph::Sharing<> const sharing(ON_WORLD, keys);
  auto pending = sharing.begin_combine(Exec{}, ones, Combine{false});
  cudaSetDevice(other_gpu());
  pending.finish();
  CHECK((to_vector(ones) == Numbers(keys.size(), ranks())));
#endif
}

} // namespace testing
#endif
