// Calls from the user's own threads: several at once on one const table, and inside OpenMP regions.
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>

#include <algorithm>
#include <array>
#include <string>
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
    std::array<std::size_t, 2> matches{};
    auto const query = [&](std::size_t thread) {
      for (int round = 0; round < 20; ++round) {
        matches[thread] += static_cast<std::size_t>(map.count_matches(instances[thread], keys));
        map.count(instances[thread], keys, counts[thread]);
        map.find(instances[thread], keys, found[thread], -1);
      }
    };
    std::thread other(query, 1);
    query(0);
    other.join();
    Kokkos::fence();
    for (std::size_t thread = 0; thread < 2; ++thread) {
      CHECK(matches[thread] == 20 * size);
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
#elif defined(KOKKOS_ENABLE_THREADS)
  std::array<Exec, 2> const instances{};
  bool const have_instances = std::is_same_v<Space, Kokkos::HostSpace>;
#elif defined(KOKKOS_ENABLE_SERIAL)
  // Older Kokkos has one OpenMP instance.
  std::array<Kokkos::Serial, 2> const instances{};
  bool const have_instances = std::is_same_v<Space, Kokkos::HostSpace>;
#else
  std::array<Exec, 2> const instances{};
  bool const have_instances = false;
#endif
  if (!have_instances) SKIP("this Kokkos cannot make two instances here");
  query_from_two_threads(instances);
}

#if defined(KOKKOS_ENABLE_OPENMP) || defined(KOKKOS_ENABLE_THREADS)
/// Builds a table and queries it, with loops, sums and scans. Returns "right", "wrong" or an error.
inline std::string outcome_of_calls(Array<std::uint32_t> const& keys, Array<std::int64_t> const& values) try {
  auto const size = static_cast<std::int64_t>(keys.size());
  hashgraph::Table<std::uint32_t, std::int64_t> const map(Exec{}, keys, values, base_options());
  auto const found = map.retrieve(Exec{}, keys).values;
  bool const is_right = map.count_matches(Exec{}, keys) == size && found.size() == keys.size() &&
                        std::equal(found.data(), found.data() + size, values.data());
  return is_right ? "right" : "wrong";
} catch (hashgraph::Error const& error) {
  return error.what();
}

TEST_CASE("a call that cannot have Kokkos' threads is right, or on the team path throws", "[threads]") {
  if (!std::is_same_v<Space, Kokkos::HostSpace>) SKIP("the default space is a GPU's");
  auto const keys = to_view(sequence<std::uint32_t>(20000));
  auto const values = to_view(sequence<std::int64_t>(20000, 5));
  std::vector<std::string> outcomes(2);
  outcomes[0] = outcome_of_calls(keys, values);
  std::thread([&] { outcomes[1] = outcome_of_calls(keys, values); }).join();
#ifdef KOKKOS_ENABLE_OPENMP
  outcomes.resize(5);
#pragma omp parallel num_threads(2)
  {
#pragma omp master
    outcomes[2] = outcome_of_calls(keys, values);
#pragma omp for
    for (std::size_t i = 3; i < 5; ++i) outcomes[i] = outcome_of_calls(keys, values);
  }
#endif
  for (std::string const& outcome : outcomes) {
    bool const is_refused =
        base_options().path == hashgraph::Path::team && outcome.find(Exec::name()) != std::string::npos;
    INFO(outcome);
    CHECK((outcome == "right" || is_refused));
  }
}
#endif

} // namespace testing
