// What a Sharing sends, waits for, touches and allocates.
#include "../emulator/hooks.hpp"
#include "../support/scenario.hpp"
#include "oracle.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

namespace testing {
namespace {

std::int64_t allocations = 0;

std::int64_t messages_sent() {
  std::int64_t messages = 0;
  for (auto const& [to, count] : traffic().messages) messages += count;
  return messages;
}

} // namespace

TEST_CASE("a repeated transfer sends one message to each neighbour, with no collective and no allocation",
          "[sharing]") {
  Ids const ids = joined(ring_of_keys(), Ids(300, 100L * rank() + 50));
  Sharing const sharing = sharing_of(ids);
  auto const rows = to_view(values_of_rows(ids.size()));
  auto const owned = garbage<Id>(sharing.owned_size());
  hashgraph::Workspace workspace;
  std::map<int, std::int64_t> one_each{{(rank() + 1) % ranks(), 1}, {(rank() + ranks() - 1) % ranks(), 1}};
  one_each.erase(rank());
  std::vector<std::function<void(hashgraph::Workspace*)>> const calls{
      [&](auto* kept) { sharing.combine(Exec{}, rows, Compose{}, kept); },
      [&](auto* kept) { sharing.begin_combine(Exec{}, rows, Compose{}, kept).finish(); },
      [&](auto* kept) { sharing.reduce(Exec{}, rows, owned, Compose{}, kept); },
      [&](auto* kept) { sharing.broadcast(Exec{}, owned, rows, kept); }};
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, char const*, void const*, std::uint64_t) { ++allocations; });
  for (auto const& call : calls) {
    call(&workspace);
    traffic() = {};
    allocations = 0;
    call(&workspace);
    CHECK(allocations == 0);
    CHECK(traffic().collectives == 0);
    CHECK(traffic().messages == one_each);
    if (ranks() > 1) CHECK(traffic().receives_before_sends == static_cast<std::int64_t>(one_each.size()));
    CHECK(traffic().bytes <= 20 * 8);
    // Both counters do count.
    call(nullptr);
    CHECK(allocations > 0);
  }
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  sharing.sharers(Exec{});
  if (ranks() > 1) CHECK(traffic().collectives > 0);
}

TEST_CASE("set-up sends a rank's repeats once", "[sharing]") {
  traffic() = {};
  CHECK(sharing_of(Ids(20000, 3)).size() == 1);
  CHECK(traffic().bytes < 200L * ranks());
}

TEST_CASE("a key on every rank does not cost ranks squared", "[sharing][crowd]") {
  DirectSharers const limit(ranks() > 32 ? hashgraph::detail::most_direct_sharers : 8);
  auto options = base_options();
  options.routing = hashgraph::Routing::direct; // or the counts, one for each pair of ranks, would be messages too
  traffic() = {};
  Sharing const sharing = sharing_of({7}, options);
  CHECK(summed(traffic().bytes) <= (ranks() > 8 ? 64L : 200L) * ranks());
  traffic() = {};
  sharing.combine(Exec{}, to_view(values_of_rows(1)), Compose{});
  CHECK(summed(messages_sent()) <= (ranks() > 8 ? 3L : 7L) * ranks());
}

TEST_CASE("a repeated combine with a workspace takes nothing from the heap", "[sharing]") {
  if (!std::is_same_v<Space, Kokkos::HostSpace>) SKIP("a GPU's runtime allocates for itself");
  auto options = base_options();
  options.max_message_bytes = GENERATE(1 << 20, 1);
#ifdef KOKKOS_ENABLE_THREADS
  int const lists = 90; // too few to launch a kernel, for which this back end itself allocates a string
#else
  int const lists = 9000; // enough for two threads
#endif
  Ids const own = sequence<Id>(lists, 10000L * (rank() + 1));
  Ids const ids = joined(ring_of_keys(), joined(own, own));
  Sharing const sharing = sharing_of(ids, options);
  Exec const exec;
  std::array const arrays{garbage<Id>(ids.size()), garbage<Id>(ids.size()), garbage<Id>(ids.size())};
  auto const allocations_of_a_step = [&](hashgraph::Workspace* workspace) {
    std::int64_t const before = heap_allocations();
    sharing.combine(exec, arrays[0], Compose{}, workspace);
    sharing.begin_combine(exec, arrays, Compose{}, workspace).finish();
    return heap_allocations() - before;
  };
  hashgraph::Workspace workspace;
  allocations_of_a_step(&workspace);
  std::int64_t const with = allocations_of_a_step(&workspace);
  std::int64_t const without = allocations_of_a_step(nullptr);
  CHECK(with == 0);
  CHECK(without > 0);
}

TEST_CASE("on a GPU, a repeated combine makes at most three launches and one wait", "[.launches]") {
  auto* const take_cost = emulator::find_cost_hook();
  REQUIRE(take_cost != nullptr);
  Ids const ids = joined(joined(ring_of_keys(), sequence<Id>(20, 100L * rank())), Ids(GENERATE(0, 700), 100L * rank()));
  Sharing const sharing = sharing_of(ids);
  std::array const arrays{garbage<Id>(ids.size()), garbage<Id>(ids.size()), garbage<Id>(ids.size())};
  hashgraph::Workspace workspace;
  emulator::Cost cost;
  for (int step = 0; step < 2; ++step) {
    take_cost(&cost);
    sharing.combine(Exec{}, arrays, Compose{}, &workspace);
    take_cost(&cost);
  }
  CHECK(cost.launches == 3);
  CHECK(cost.waits == 1);
}

TEST_CASE("until its numbers are asked for, a sharing keeps only the rows that repeat", "[sharing]") {
  auto const keys = to_view(joined(ring_of_keys(), sequence<Id>(2000, 10000L * (rank() + 1))));
  allocations = 0;
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, char const* label, void const*, std::uint64_t bytes) {
        if (std::strstr(label, "::plan::") != nullptr) allocations += static_cast<std::int64_t>(bytes);
      });
  Sharing const sharing(ON_WORLD, keys, base_options());
  sharing.combine(Exec{}, keys, Compose{});
  CHECK(allocations < 2 * 2000);
  CHECK(sharing.slots().size() == keys.size());
  CHECK(allocations > 20 * 2000);
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
}

} // namespace testing
