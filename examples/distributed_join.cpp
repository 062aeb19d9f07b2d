// Joins two generated tables across ranks: orders, and the customers who placed them.
#include <hashgraph/distributed.hpp>

#include <array>
#include <cstdint>
#include <iostream>

constexpr std::int64_t orders = 1200000;
constexpr std::int64_t customers = 100000;

/// This rank's rows of a column whose row r holds `r % period`.
Kokkos::View<std::int64_t*> generate(std::int64_t rows, std::int64_t period, int rank, int ranks) {
  std::int64_t const first = rows * rank / ranks;
  Kokkos::View<std::int64_t*> column("column", static_cast<std::size_t>(rows * (rank + 1) / ranks - first));
  Kokkos::parallel_for(
      "generate", column.size(), KOKKOS_LAMBDA(int i) { column(i) = (first + i) % period; });
  return column;
}

/// The orders on this rank that were paired with their customer, and those that have none.
std::array<std::int64_t, 2> join_orders(int rank, int ranks) {
  Kokkos::DefaultExecutionSpace const exec;
  constexpr std::int64_t names = 120000; // so a sixth of the orders name an unknown customer
  auto const ordered_by = generate(orders, names, rank, ranks);
  auto const customer_ids = generate(customers, customers, rank, ranks);

  // [join]
  auto const pairs = hashgraph::left_join(MPI_COMM_WORLD, exec, ordered_by, customer_ids);
  // [join]

  std::array<std::int64_t, 2> totals{};
  Kokkos::parallel_reduce(
      "paired", pairs.left.size(),
      KOKKOS_LAMBDA(int i, std::int64_t& sum) { sum += pairs.right(i) == pairs.left(i) % names ? 1 : 0; }, totals[0]);
  Kokkos::parallel_reduce(
      "alone", pairs.left.size(), KOKKOS_LAMBDA(int i, std::int64_t& sum) { sum += pairs.right(i) == -1 ? 1 : 0; },
      totals[1]);
  return totals;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  Kokkos::initialize(argc, argv);
  auto totals = join_orders(rank, ranks);
  MPI_Allreduce(MPI_IN_PLACE, totals.data(), 2, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
  if (rank == 0) std::cout << totals[0] << " orders have a customer, and " << totals[1] << " have none\n";
  Kokkos::finalize();
  MPI_Finalize();
}
