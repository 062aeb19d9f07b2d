/* A directory of cells, in C: ranks register theirs, look up those of the next rank, hand some over, and sum over the
 * corners that they share. With ON_DEVICE, all arrays are in a GPU's memory. */
#include <hashgraph/hashgraph.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef ON_DEVICE
#include <cuda_runtime_api.h>
#endif

enum { cells = 1000 };

typedef struct {
  int32_t x, y, z;
} Cell;

static void check(int status) {
  if (status == HASHGRAPH_SUCCESS) return;
  fprintf(stderr, "%s\n", hashgraph_last_error());
  MPI_Abort(MPI_COMM_WORLD, 1);
}

/* Where the program computes, and back. */
static void* there(void* array, size_t bytes) {
#ifdef ON_DEVICE
  void* copy = NULL;
  check(cudaMalloc(&copy, bytes) || cudaMemcpy(copy, array, bytes, cudaMemcpyHostToDevice));
  return copy;
#else
  (void)bytes;
  return array;
#endif
}

static void back(void* array, void const* copy, size_t bytes) {
#ifdef ON_DEVICE
  check(cudaMemcpy(array, copy, bytes, cudaMemcpyDeviceToHost) != cudaSuccess);
#else
  memmove(array, copy, bytes);
#endif
}

int main(int argc, char** argv) {
  int rank = 0;
  int ranks = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  check(hashgraph_initialize());

  static Cell my_cells[cells], next_cells[cells];
  static int my_rank[cells], owners[cells];
  static int64_t corners[2 * cells];
  static double weights[2 * cells];
  for (int i = 0; i < cells; ++i) {
    my_cells[i] = (Cell){i % 10, i / 10, rank};
    next_cells[i] = (Cell){i % 10, i / 10, (rank + 1) % ranks};
    my_rank[i] = rank;
  }
  for (int i = 0; i < 2 * cells; ++i) corners[i] = rank * cells + (i + 1) / 2, weights[i] = 0.5;
  void* const mine = there(my_cells, sizeof my_cells);
  void* const next = there(next_cells, sizeof next_cells);
  void* const me = there(my_rank, sizeof my_rank);
  void* const found = there(owners, sizeof owners);

  // [table]
  hashgraph_table* directory = NULL;
  int const nobody = -1;
  check(hashgraph_table_create(MPI_COMM_WORLD, mine, me, cells, sizeof(Cell), sizeof(int), &directory));
  check(hashgraph_table_update(directory, next, me, 100)); /* takes over 100 of the next rank's cells */
  check(hashgraph_table_erase(directory, mine, 30));
  check(hashgraph_table_find(directory, mine, cells, found, &nobody));
  check(hashgraph_table_destroy(directory));
  // [table]

  hashgraph_sharing* sharing = NULL;
  int64_t size = 0;
  void* const sums = there(weights, sizeof weights);
  check(hashgraph_sharing_create(MPI_COMM_WORLD, there(corners, sizeof corners), 2 * cells, sizeof(int64_t), &sharing));
  check(hashgraph_sharing_number(sharing, NULL, NULL, &size));
  check(hashgraph_sharing_combine(sharing, sums, 1, HASHGRAPH_DOUBLE, HASHGRAPH_SUM));
  check(hashgraph_sharing_destroy(sharing));

  back(owners, found, sizeof owners);
  back(weights, sums, sizeof weights);
  int gone = 0;
  int moved = 0;
  for (int i = 0; i < cells; ++i) gone += owners[i] == nobody, moved += owners[i] == ranks - 1;
  if (rank == 0)
    printf("%d cells are gone and %d have moved. %lld corners, weighing %g and %g\n", gone, moved, (long long)size,
           weights[0], weights[2 * cells - 1]);
  check(hashgraph_finalize());
  MPI_Finalize();
  return 0;
}
