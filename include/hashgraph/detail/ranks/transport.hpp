// Whether a table's memory may go straight to MPI.
#pragma once

#include <hashgraph/detail/ranks/communicator.hpp>
#include <hashgraph/options.hpp>

#include <functional>
#include <string>

namespace hashgraph::detail {

enum class MemoryKind { host, cuda, other_device };

/// What can be known of an MPI library.
struct MpiFacts {
  std::string version;                                 ///< From MPI_Get_library_version.
  std::function<char const*(char const*)> environment; ///< Null for a variable that is not set.
  std::function<bool()> reports_cuda_support;          ///< Its own query; false if it has no safe one.
};

MpiFacts facts_of_this_mpi();

bool accepts_cuda_buffers(MpiFacts const& facts);

/// This rank's choice: the option, else HASHGRAPH_TRANSPORT, else what is known of the library.
Transport choose_transport(Transport option, MemoryKind memory, MpiFacts const& facts);

/// Collective. Throws if the ranks' options differ. Stages if any rank chooses to.
Transport agree_on_settings(Communicator const& comm, Options const& options, MemoryKind memory);

} // namespace hashgraph::detail
