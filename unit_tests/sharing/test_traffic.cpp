// What a Sharing sends, waits for, touches and allocates.
#include "../support/scenario.hpp"
#include "oracle.hpp"

#include <catch2/catch_test_macros.hpp>

namespace testing {
namespace {

std::int64_t allocations = 0;

/// Each rank shares ten keys with the next, round a ring.
Ids ring_of_keys() {
  Ids ids = sequence<Id>(110, 100L * rank());
  for (Id& id : ids) id %= Id{100} * ranks();
  return ids;
}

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
  auto options = base_options();
  options.routing = hashgraph::Routing::direct; // or the counts, one for each pair of ranks, would be messages too
  traffic() = {};
  Sharing const sharing = sharing_of({7}, options);
  CHECK(summed(traffic().bytes) <= (ranks() > 8 ? 64L : 200L) * ranks());
  traffic() = {};
  sharing.combine(Exec{}, to_view(values_of_rows(1)), Compose{});
  CHECK(summed(messages_sent()) <= (ranks() > 8 ? 3L : 7L) * ranks());
}

TEST_CASE("begin_combine waits for no other rank, and leaves single rows to the caller", "[sharing]") {
  Ids const ids = ring_of_keys();
  Ids expected = combined_values(ids);
  Sharing const sharing = sharing_of(ids);
  auto const rows = to_view(values_of_rows(ids.size()));
  // Each rank begins only when the one before it has.
  if (rank() != 0) MPI_Recv(nullptr, 0, MPI_INT, rank() - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  auto pending = sharing.begin_combine(Exec{}, rows, Compose{});
  if (!is_last_rank()) MPI_Send(nullptr, 0, MPI_INT, rank() + 1, 0, MPI_COMM_WORLD);
  Kokkos::deep_copy(Kokkos::subview(rows, std::pair{10, 100}), Id{42});
  std::fill(expected.begin() + 10, expected.begin() + 100, 42);
  pending.finish();
  CHECK((to_vector(rows) == expected));
}

} // namespace testing
