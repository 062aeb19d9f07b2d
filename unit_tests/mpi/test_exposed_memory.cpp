// Under the direct transport, MPI sees few of a GPU's allocations, since other ranks may keep each of them mapped.
#include "../emulator/hooks.hpp"
#include "../support/every_call.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

namespace testing {

TEST_CASE("after the first step of a time loop, MPI sees no new device memory", "[.exposed]") {
  auto* const seen = emulator::find_allocations_hook();
  REQUIRE(seen != nullptr);
  hashgraph::Workspace kept;
  bool const has_workspace = GENERATE(false, true);
  hashgraph::Workspace* const workspace = has_workspace ? &kept : nullptr;
  auto const time_step = [&] {
    EveryCall const calls(ids_for_layout(false), workspace);
    for (auto const& [name, step] : calls.steps()) step();
    // Batches bring a workspace of their own, which ends with the call.
    auto options = base_options();
    options.query_batch = 100;
    auto const keys = to_view(sequence<std::int64_t>(500));
    WorldTable<std::int64_t, std::int64_t> const map(ON_WORLD, keys, keys, options, workspace);
    CHECK(map.count_matches(Exec{}, keys, workspace) == 500L * ranks() * ranks());
    hashgraph::Sharing<>(ON_WORLD, keys, options, workspace).combine(Exec{}, keys, Combine{false}, workspace);
  };
  std::uint64_t const before = seen();
  time_step();
  std::uint64_t const after_first = seen();
  time_step();
  CHECK(seen() == after_first);
  CHECK(after_first > 0);
  // A workspace's blocks go to MPI where they are; all else shares one.
  CHECK((after_first - before > 1) == has_workspace);
}

} // namespace testing
