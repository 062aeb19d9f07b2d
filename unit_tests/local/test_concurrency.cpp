// One const table, queried from several threads at once, each with its own instance.
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>

#include <array>
#include <thread>

namespace testing {

template <class Instances>
void query_from_two_threads([[maybe_unused]] Instances const& instances) {
  if constexpr (Kokkos::SpaceAccessibility<typename Instances::value_type, Space>::accessible) {
    constexpr std::size_t size = 20000;
    auto const keys = to_view(sequence<std::uint32_t>(size));
    hashgraph::Table<std::uint32_t, std::int64_t> const map(Exec{}, keys, to_view(sequence<std::int64_t>(size, 5)),
                                                            base_options());
    Kokkos::fence();
    std::array const counts{garbage<std::int64_t>(size), garbage<std::int64_t>(size)};
    std::array const found{garbage<std::int64_t>(size), garbage<std::int64_t>(size)};
    auto const query = [&](std::size_t thread) {
      for (int round = 0; round < 20; ++round) {
        map.count(instances[thread], keys, counts[thread]);
        map.find(instances[thread], keys, found[thread], -1);
      }
      instances[thread].fence();
    };
    std::thread other(query, 1);
    query(0);
    other.join();
    for (std::size_t thread = 0; thread < 2; ++thread) {
      CHECK((to_vector(counts[thread]) == Numbers(size, 1)));
      CHECK((to_vector(found[thread]) == sequence<std::int64_t>(size, 5)));
    }
  }
}

TEST_CASE("concurrent queries of one table agree") {
#if KOKKOS_VERSION >= 40200
  // OpenMP has an instance for each thread that it may use.
  if (std::string(Exec::name()) == "OpenMP" && Exec{}.concurrency() < 2) SKIP("needs two threads");
  auto const instances = Kokkos::Experimental::partition_space(Exec{}, std::vector<int>{1, 1});
  bool const have_instances = true;
#elif defined(KOKKOS_ENABLE_SERIAL)
  // Older Kokkos has one OpenMP instance. Serial loops share nothing, though its reductions do.
  std::array<Kokkos::Serial, 2> const instances{};
  bool const have_instances = std::is_same_v<Space, Kokkos::HostSpace>;
#else
  std::array<Exec, 2> const instances{};
  bool const have_instances = false;
#endif
  if (!have_instances) SKIP("this Kokkos cannot make two instances here");
  query_from_two_threads(instances);
}

} // namespace testing
