// Plays a CUDA-aware MPI, over the profiling interface, when it is named in LD_PRELOAD.
// Like a real one it knows nothing of streams, so a buffer that was not fenced is sent stale.
#include "hooks.hpp"

#include <mpi.h>

using emulator::emulator_reach;

// NOLINTBEGIN: MPI's names
extern "C" {

int MPI_Isend(void const* buffer, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm, MPI_Request* request) {
  return PMPI_Isend(emulator_reach(buffer), count, type, to, tag, comm, request);
}

int MPI_Irecv(void* buffer, int count, MPI_Datatype type, int from, int tag, MPI_Comm comm, MPI_Request* request) {
  return PMPI_Irecv(emulator_reach(buffer), count, type, from, tag, comm, request);
}
}
// NOLINTEND
