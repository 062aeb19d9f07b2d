// A mesh directory: ranks register the global ids of their cells, and look up the owner and the
// local index of their ghosts. The mesh is a ring, cut into arcs, with scrambled ids.
#include <hashgraph/distributed.hpp>

#include <cstdint>
#include <iostream>

struct Location {
  int owner;
  int index;
};

constexpr int cells_a_rank = 100000;
constexpr int halo = 100;

KOKKOS_INLINE_FUNCTION std::uint64_t global_id(std::int64_t cell) {
  return static_cast<std::uint64_t>(cell) * 0x9e3779b97f4a7c15U;
}

/// Returns the number of ghosts that were found where they belong.
int locate_ghosts(int rank, int ranks) {
  Kokkos::DefaultExecutionSpace const exec;
  std::int64_t const first = std::int64_t{rank} * cells_a_rank;
  std::int64_t const ring = std::int64_t{ranks} * cells_a_rank;
  Kokkos::View<std::uint64_t*> const ids("ids", cells_a_rank);
  Kokkos::View<Location*> const homes("homes", cells_a_rank);
  Kokkos::View<std::uint64_t*> const ghosts("ghosts", halo);
  Kokkos::parallel_for(
      "make mesh", cells_a_rank, KOKKOS_LAMBDA(int i) {
        ids(i) = global_id(first + i);
        homes(i) = {rank, i};
        if (i < halo) ghosts(i) = global_id((first + cells_a_rank + i) % ring);
      });

  // [directory]
  hashgraph::DistributedTable<std::uint64_t, Location> const directory(MPI_COMM_WORLD, exec, ids, homes);
  Kokkos::View<Location*> const found("found", ghosts.size());
  directory.find(exec, ghosts, found, Location{-1, -1});
  // [directory]

  int right = 0;
  Kokkos::parallel_reduce(
      "check", halo,
      KOKKOS_LAMBDA(int i, int& sum) { sum += found(i).owner == (rank + 1) % ranks && found(i).index == i ? 1 : 0; },
      right);
  return right;
}

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  int ranks = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  Kokkos::initialize(argc, argv);
  int right = locate_ghosts(rank, ranks);
  MPI_Allreduce(MPI_IN_PLACE, &right, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  if (rank == 0) std::cout << "Located " << right << " of " << halo * ranks << " ghosts\n";
  Kokkos::finalize();
  MPI_Finalize();
  return right == halo * ranks ? 0 : 1;
}
