// What the Fortran module cannot do itself: turn its communicators into C's.
#include <hashgraph/detail/mpi/communicator.hpp>
#include <hashgraph/hashgraph.h>

namespace {

/// Without MPI, the call that follows says so.
MPI_Comm comm_of(int handle) {
  return handle != -1 && hashgraph::detail::mpi_is_running() ? MPI_Comm_f2c(handle) : MPI_COMM_NULL;
}

} // namespace

extern "C" {

int hashgraph_detail_table_create(int comm, void const* keys, void const* values, int64_t n, int key_bytes,
                                  int value_bytes, hashgraph_table** out) {
  return hashgraph_table_create(comm_of(comm), keys, values, n, key_bytes, value_bytes, out);
}

int hashgraph_detail_sharing_create(int comm, void const* keys, int64_t n, int key_bytes, hashgraph_sharing** out) {
  return hashgraph_sharing_create(comm_of(comm), keys, n, key_bytes, out);
}
}
