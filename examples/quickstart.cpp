#include <hashgraph/distributed.hpp>

#include <cstdint>
#include <iostream>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  {
    Kokkos::ScopeGuard const kokkos(argc, argv);
    Kokkos::DefaultExecutionSpace const exec;
    // Every rank brings the last digits of a million squares, and asks for each of the ten digits.
    Kokkos::View<int*> const keys("keys", 1000000);
    Kokkos::View<int*> const digits("digits", 10);
    Kokkos::parallel_for(
        keys.size(), KOKKOS_LAMBDA(int i) { keys(i) = (i % 10) * (i % 10) % 10; });
    Kokkos::parallel_for(
        digits.size(), KOKKOS_LAMBDA(int i) { digits(i) = i; });

    hashgraph::DistributedTable<int> const table(MPI_COMM_WORLD, exec, keys);
    Kokkos::View<std::int64_t*> const counts("counts", digits.size());
    table.count(exec, digits, counts);

    auto const on_host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace{}, counts);
    std::cout << on_host(6) << " of " << table.size() << " squares end in 6, and " << on_host(7) << " in 7\n";
  }
  MPI_Finalize();
}
