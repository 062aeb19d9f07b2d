// Counts what the library hands to MPI, through the profiling interface.
#include "world.hpp"

#include <dlfcn.h>
#include <mpi.h>

#include <algorithm>

// The emulator's layer may stand between this one and MPI.
#define NEXT(name)                                                                                                     \
  [] {                                                                                                                 \
    static auto* const next = reinterpret_cast<decltype(&P##name)>(dlsym(RTLD_NEXT, #name));                           \
    return next != nullptr ? next : P##name;                                                                           \
  }()

// NOLINTBEGIN: MPI's names and argument lists
#define COLLECTIVE(name, parameters, arguments)                                                                        \
  int name parameters {                                                                                                \
    ++testing::traffic().collectives;                                                                                  \
    return NEXT(name) arguments;                                                                                       \
  }

extern "C" {

int MPI_Isend(void const* buffer, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm, MPI_Request* request) {
  auto& sent = testing::traffic();
  sent.bytes += count;
  sent.largest_message = std::max<std::int64_t>(sent.largest_message, count);
  ++sent.messages[to];
  return NEXT(MPI_Isend)(buffer, count, type, to, tag, comm, request);
}

COLLECTIVE(MPI_Comm_dup, (MPI_Comm comm, MPI_Comm* copy), (comm, copy))
COLLECTIVE(MPI_Barrier, (MPI_Comm comm), (comm))
COLLECTIVE(MPI_Bcast, (void* data, int n, MPI_Datatype type, int root, MPI_Comm comm), (data, n, type, root, comm))
COLLECTIVE(MPI_Allreduce, (void const* in, void* out, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm),
           (in, out, n, type, op, comm))
COLLECTIVE(MPI_Exscan, (void const* in, void* out, int n, MPI_Datatype type, MPI_Op op, MPI_Comm comm),
           (in, out, n, type, op, comm))
COLLECTIVE(MPI_Allgather,
           (void const* in, int n, MPI_Datatype type, void* out, int m, MPI_Datatype other, MPI_Comm comm),
           (in, n, type, out, m, other, comm))
COLLECTIVE(MPI_Alltoall,
           (void const* in, int n, MPI_Datatype type, void* out, int m, MPI_Datatype other, MPI_Comm comm),
           (in, n, type, out, m, other, comm))
}
// NOLINTEND
