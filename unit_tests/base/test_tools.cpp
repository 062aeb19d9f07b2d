// What a profiler sees: labels, regions, instances, fences and allocations.
#include "../support/every_call.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <algorithm>
#include <set>

namespace testing {
namespace {

namespace tools = Kokkos::Tools::Experimental;

struct Events {
  std::vector<std::string> kernels;
  std::vector<std::string> allocations;
  std::vector<std::string> regions;
  std::vector<std::string> fences;
  std::set<std::uint32_t> instances; ///< Of the kernels, and of the library's fences.
  int open_regions = 0;
};

Events seen;

Events watch(std::function<void()> const& work) {
  seen = {};
  auto const before = tools::get_callbacks();
  auto const on_kernel = [](char const* label, std::uint32_t instance, std::uint64_t* /*id*/) {
    seen.kernels.emplace_back(label);
    seen.instances.insert(instance);
  };
  tools::set_begin_parallel_for_callback(on_kernel);
  tools::set_begin_parallel_reduce_callback(on_kernel);
  tools::set_begin_parallel_scan_callback(on_kernel);
  tools::set_begin_fence_callback([](char const* label, std::uint32_t instance, std::uint64_t* /*id*/) {
    seen.fences.emplace_back(label);
    if (seen.fences.back() == "hashgraph::fence") seen.instances.insert(instance);
  });
  tools::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, char const* label, void const*, std::uint64_t bytes) {
        // Kokkos 4 reports an empty one for each launch of teams on a GPU.
        if (bytes != 0) seen.allocations.emplace_back(label);
      });
  tools::set_push_region_callback([](char const* label) {
    seen.regions.emplace_back(label);
    ++seen.open_regions;
  });
  tools::set_pop_region_callback([] { --seen.open_regions; });
  work();
  tools::set_callbacks(before);
  return seen;
}

std::vector<std::string> without(std::vector<std::string> labels, std::vector<std::string> const& parts) {
  auto const matches = [&](std::string const& label) {
    return std::any_of(parts.begin(), parts.end(),
                       [&](std::string const& part) { return label.find(part) != std::string::npos; });
  };
  labels.erase(std::remove_if(labels.begin(), labels.end(), matches), labels.end());
  return labels;
}

using Labels = std::vector<std::string>;
Labels const none; // compared with, so that a failure shows the labels

} // namespace

TEST_CASE("every kernel, array and region has a label of the library's") {
  EveryCall const calls(ids_for_layout(GENERATE(false, true)), nullptr);
  for (auto const& [name, step] : calls.steps()) {
    INFO(name);
    Events const events = watch(step);
    CHECK(summed(static_cast<std::int64_t>(events.kernels.size())) > 0);
    CHECK(without(events.kernels, {"hashgraph::"}) == none);
    // Kokkos keeps scratch of its own.
    CHECK(without(events.allocations, {"hashgraph::", "scratch", "Scratch"}) == none);
    CHECK(without(events.regions, {"hashgraph::"}) == none);
    CHECK(events.open_regions == 0);
    CHECK(events.instances.size() <= 1);
  }
}

TEST_CASE("each phase is a region, and one rank runs only the last") {
  EveryCall const calls(ids_for_layout(false), nullptr);
  Labels regions = watch(calls.steps()["build"]).regions;
  regions.erase(std::unique(regions.begin(), regions.end()), regions.end());
  CHECK(regions == (ranks() == 1 ? Labels{"hashgraph::build"}
                                 : Labels{"hashgraph::partition", "hashgraph::reorganize", "hashgraph::exchange",
                                          "hashgraph::build"}));
}

TEST_CASE("with a workspace, a repeated call allocates only its result") {
  hashgraph::Workspace workspace;
  EveryCall const calls(ids_for_layout(GENERATE(false, true)), &workspace);
  Labels const results{"::table::",   "::retrieve::", "distinct::keys", "distinct::values", "join::left",
                       "join::right", "::plan::",     "::entries::",    "sharers::offsets", "sharers::ranks"};
  for (auto const& [name, step] : calls.steps()) {
    INFO(name);
    step();
    std::int64_t const held = workspace.bytes();
    // The Threads back end makes its own scratch anew for each launch of teams.
    CHECK(without(without(watch(step).allocations, results), {"Kokkos::thread_scratch"}) == none);
    CHECK(workspace.bytes() == held);
  }
  CHECK(workspace.bytes() > 0);
  workspace.clear();
  CHECK(workspace.bytes() == 0);
}

TEST_CASE("only the instance is fenced, and rarely") {
  if (watch([] { Kokkos::fence(); }).fences.empty())
    SKIP("this Kokkos reports no fences; the current stack runs this test");
  hashgraph::Workspace workspace;
  EveryCall const calls(ids_for_layout(GENERATE(false, true)), &workspace);
  Labels const global = watch([] { Kokkos::fence(); }).fences;
  for (auto const& [name, step] : calls.steps()) {
    INFO(name);
    Labels const fences = watch(step).fences;
    CHECK(without(fences, global) == fences);
    // Kokkos itself fences as it frees, reduces, copies, and reports kernels to a tool.
    CHECK(without(fences, {"hashgraph::fence", "Kokkos::", "HostSpace::", "SharedAllocationRecord"}) == none);
  }

  hashgraph::Table<std::uint32_t> set;
  auto const keys = to_view(sequence<std::uint32_t>(5000));
  auto const found = garbage<bool>(keys.size());
  auto const round_trips = [](Events const& events) {
    return std::count(events.fences.begin(), events.fences.end(), "hashgraph::fence");
  };
  if (base_options().scratch_bytes == 0) CHECK(round_trips(watch([&] { set = {Exec{}, keys, base_options()}; })) <= 3);
  CHECK(round_trips(watch([&] { set.contains(Exec{}, keys, found); })) == 0);
}

#if KOKKOS_VERSION >= 40200
struct Idle {
  KOKKOS_FUNCTION void operator()(int /*i*/) const {}
};

TEST_CASE("all work goes on the caller's instance") {
  auto const instances = Kokkos::Experimental::partition_space(Exec{}, std::vector<int>{1});
  Exec const& mine = instances[0];
  auto const keys = to_view(sequence<std::uint32_t>(5000));
  auto const expected =
      watch([&] { Kokkos::parallel_for("test", Kokkos::RangePolicy<Exec>(mine, 0, 1), Idle{}); }).instances;
  CHECK(watch([&] { hashgraph::full_join(mine, keys, keys, base_options()); }).instances == expected);
}
#endif

} // namespace testing
