#include <hashgraph/hashgraph.hpp>
#if HASHGRAPH_HAS_MPI
#include <hashgraph/distributed.hpp>
#endif

#include <iostream>

static_assert(HASHGRAPH_VERSION >= 100);

int main(int argc, char** argv) {
  Kokkos::ScopeGuard const kokkos(argc, argv);
  Kokkos::DefaultExecutionSpace const exec;
  Kokkos::View<int*> const zeros("zeros", 7);
#if HASHGRAPH_HAS_MPI
  MPI_Init(&argc, &argv);
  std::cout << "with MPI: " << hashgraph::DistributedTable<int>(MPI_COMM_WORLD, exec, zeros).size() << '\n';
  MPI_Finalize();
#else
  std::cout << "without MPI: " << hashgraph::Table<int>(exec, zeros).size() << '\n';
#endif
}
