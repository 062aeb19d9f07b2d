// Errors inside MPI, which support/mpi_traffic.cpp plants.
#include "../sharing/oracle.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>

#include <iostream>

namespace testing {
namespace {

int handler_calls = 0;
std::int64_t received_arrays = 0;

void count_call(MPI_Comm* /*comm*/, int* /*code*/, ...) { ++handler_calls; } // NOLINT(cert-dcl50-cpp): MPI's type

/// The world, with a handler that counts its calls and returns.
struct ForgivingWorld {
  MPI_Comm comm = MPI_COMM_NULL;

  ForgivingWorld() {
    MPI_Errhandler handler = MPI_ERRHANDLER_NULL;
    MPI_Comm_create_errhandler(count_call, &handler);
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    MPI_Comm_set_errhandler(comm, handler);
    MPI_Errhandler_free(&handler);
    handler_calls = 0;
  }
  ForgivingWorld(ForgivingWorld const&) = delete;
  ForgivingWorld& operator=(ForgivingWorld const&) = delete;
  ~ForgivingWorld() {
    planted_failure() = {};
    MPI_Comm_free(&comm);
  }
};

using Counts = hashgraph::DistributedTable<std::uint32_t>;

} // namespace

TEST_CASE("a message that cannot be posted goes to the user's handler, and is then an error on all ranks", "[faults]") {
  if (ranks() == 1) SKIP("needs two ranks");
  std::string const function = GENERATE("MPI_Isend", "MPI_Irecv");
  // Messages that are sent at once, and such that wait for their receiver.
  auto const keys = sequence<std::uint32_t>(GENERATE(50, 12000));
  ForgivingWorld const world;
  auto options = base_options();
  options.max_message_bytes = 9000;
  Counts const set(world.comm, Exec{}, to_view(keys), options);
  std::int64_t failures = 0;
  for (std::int64_t turn = 0;; turn += 1 + turn / 2, ++failures) {
    if (is_last_rank()) planted_failure() = {function, turn, 1};
    std::string const error = error_of([&] { counts_of(set, keys); });
    bool const planted = summed(is_last_rank() && planted_failure().times == 0 ? 1 : 0) != 0;
    planted_failure() = {};
    CHECK(same_on_all_ranks(error));
    CHECK(planted == (error.find(function + " failed") != std::string::npos));
    if (!planted) break;
  }
  CHECK(failures >= 2);
  CHECK(handler_calls == (is_last_rank() ? failures : 0));
  CHECK((counts_of(set, keys) == Numbers(keys.size(), ranks())));

  Ids const ids = sequence<Id>(keys.size() / 10);
  Sharing const sharing(world.comm, Exec{}, to_view(ids), options);
  if (rank() == 0) planted_failure() = {function, 0, 1};
  std::string const error = error_of([&] { sharing.combine(Exec{}, to_view(ids), Compose{}); });
  if (rank() == 0) CHECK_THAT(error, Catch::Matchers::ContainsSubstring(function + " failed"));
  check_transfers(sharing, ids);
}

TEST_CASE("a rank that cannot tell the others throws, and never frees what MPI may still use", "[faults]") {
  if (ranks() == 1) SKIP("needs two ranks");
  namespace tools = Kokkos::Tools::Experimental;
  std::string const function = GENERATE("MPI_Isend", "MPI_Allreduce");
  ForgivingWorld const world;
  auto const keys = sequence<std::uint32_t>(100 * static_cast<std::size_t>(ranks()));
  auto options = base_options();
  options.routing = hashgraph::Routing::direct;
  Counts const set(world.comm, Exec{}, to_view(keys), options);
  received_arrays = 0;
  tools::set_allocate_data_callback([](Kokkos_Profiling_SpaceHandle, char const* label, void const*, std::uint64_t) {
    received_arrays += std::string(label) == "hashgraph::exchange::received";
  });
  tools::set_deallocate_data_callback([](Kokkos_Profiling_SpaceHandle, char const* label, void const*, std::uint64_t) {
    received_arrays -= std::string(label) == "hashgraph::exchange::received";
  });
  planted_failure() = {function, 0, INT64_MAX};
  std::string const error = error_of([&] { counts_of(set, keys); });
  planted_failure() = {};
  tools::set_allocate_data_callback(nullptr);
  tools::set_deallocate_data_callback(nullptr);
  CHECK_THAT(error, Catch::Matchers::StartsWith("hashgraph::count: on rank") &&
                        Catch::Matchers::ContainsSubstring(function + " failed"));
  CHECK(handler_calls >= 1);
  CHECK(received_arrays == (function == "MPI_Isend" ? 1 : 0));
  CHECK_THAT(error_of([&] { counts_of(set, keys); }), Catch::Matchers::ContainsSubstring("an earlier call"));
}

TEST_CASE("under MPI's default handler, a failure ends the job", "[.fatal]") {
  if (is_last_rank()) planted_failure() = {"MPI_Isend", 0, 1};
  std::string const error = error_of([] { Counts(ON_WORLD, to_view(sequence<std::uint32_t>(1000)), base_options()); });
  std::cout << "the job went on: " << error << std::endl;
}

} // namespace testing
