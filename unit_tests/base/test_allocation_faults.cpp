// Running out of memory at any point of any call, on one rank.
#include "../support/every_call.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <sys/resource.h>

#include <iostream>

namespace testing {
namespace {

std::int64_t allocations_until_failure = -1;
std::int64_t live_bytes = 0;

void fail_when_due() {
  if (allocations_until_failure-- == 0) throw std::bad_alloc();
}

/// Fails each allocation of the step in turn, and returns their number.
std::int64_t fail_each_allocation(std::function<void()> const& step, int victim) {
  for (std::int64_t faults = 0;; ++faults) {
    std::int64_t const before = live_bytes;
    allocations_until_failure = rank() == victim ? faults : -1;
    hashgraph::detail::before_allocation = fail_when_due;
    std::string const error = error_of(step);
    hashgraph::detail::before_allocation = nullptr;
    bool const injected = summed(rank() == victim && allocations_until_failure < 0 ? 1 : 0) != 0;
    CAPTURE(faults, error);
    CHECK(live_bytes == before);
    CHECK(same_on_all_ranks(error));
    CHECK(injected == (error.find("cannot allocate") != std::string::npos));
    if (!injected) return faults;
  }
}

} // namespace

TEST_CASE("any allocation may fail on one rank", "[faults]") {
  namespace tools = Kokkos::Tools::Experimental;
  bool const collapsed = GENERATE(false, true);
  EveryCall const calls(ids_for_layout(collapsed), nullptr);
  tools::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, char const* label, void const*, std::uint64_t bytes) {
        if (std::strncmp(label, "hashgraph::", 11) == 0) live_bytes += static_cast<std::int64_t>(bytes);
      });
  tools::set_deallocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, char const* label, void const*, std::uint64_t bytes) {
        if (std::strncmp(label, "hashgraph::", 11) == 0) live_bytes -= static_cast<std::int64_t>(bytes);
      });
  std::int64_t faults = 0;
  for (auto const& [name, step] : calls.steps()) {
    INFO(name);
    faults += fail_each_allocation(step, collapsed ? 0 : ranks() - 1);
    CHECK(calls.count_matches() == matches_for_layout(collapsed));
  }
  tools::set_allocate_data_callback(nullptr);
  tools::set_deallocate_data_callback(nullptr);
  CHECK(faults > 20);
  if (rank() == 0) std::cout << "allocation faults injected: " << faults << '\n';
}

TEST_CASE("running out of address space on one rank is an error on all", "[.ulimit]") {
  rlimit limit{};
  getrlimit(RLIMIT_AS, &limit);
  REQUIRE(summed(limit.rlim_cur != RLIM_INFINITY ? 1 : 0) == 1);
  auto const keys = to_view(sequence<std::uint32_t>(1000));
  auto options = base_options();
  options.hash_range = std::int64_t{ranks()} << 28; // a gigabyte of offsets on each rank
  check_error([&] { WorldTable<std::uint32_t>(ON_WORLD, keys, options); },
              {"cannot allocate", "hashgraph::table::offsets"});
  CHECK(WorldTable<std::uint32_t>(ON_WORLD, keys).count_matches(Exec{}, keys) == 1000L * ranks() * ranks());
}

} // namespace testing
