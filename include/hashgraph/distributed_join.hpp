#pragma once

#include <hashgraph/detail/ranks/join.hpp>
#include <hashgraph/join.hpp>

#include <mpi.h>

// The joins of join.hpp, as collective calls. Rows are numbered in rank order over all ranks. A pair
// comes back to the rank of its left row, and a right row without a partner to its own.
namespace hashgraph {

/// Every pair of rows with equal keys.
template <class Exec, class Left, class Right, class Hash = Murmur3<detail::KeyOf<Left>>,
          class Equal = KeyEqual<detail::KeyOf<Left>>>
Joined<typename Exec::memory_space> inner_join(MPI_Comm comm, Exec const& exec, Left const& left, Right const& right,
                                               Options const& options = {}, Workspace* workspace = nullptr,
                                               Hash const& hash = {}, Equal const& equal = {}) {
  return detail::join_across<detail::JoinKind::inner>(comm, exec, left, right, options, workspace, hash, equal);
}

/// Those, and each left row without a partner, with -1.
template <class Exec, class Left, class Right, class Hash = Murmur3<detail::KeyOf<Left>>,
          class Equal = KeyEqual<detail::KeyOf<Left>>>
Joined<typename Exec::memory_space> left_join(MPI_Comm comm, Exec const& exec, Left const& left, Right const& right,
                                              Options const& options = {}, Workspace* workspace = nullptr,
                                              Hash const& hash = {}, Equal const& equal = {}) {
  return detail::join_across<detail::JoinKind::left>(comm, exec, left, right, options, workspace, hash, equal);
}

/// Those, and last each right row without a partner, with -1.
template <class Exec, class Left, class Right, class Hash = Murmur3<detail::KeyOf<Left>>,
          class Equal = KeyEqual<detail::KeyOf<Left>>>
Joined<typename Exec::memory_space> full_join(MPI_Comm comm, Exec const& exec, Left const& left, Right const& right,
                                              Options const& options = {}, Workspace* workspace = nullptr,
                                              Hash const& hash = {}, Equal const& equal = {}) {
  return detail::join_across<detail::JoinKind::full>(comm, exec, left, right, options, workspace, hash, equal);
}

} // namespace hashgraph
