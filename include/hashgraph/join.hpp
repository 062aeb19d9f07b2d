#pragma once

#include <hashgraph/detail/local/join.hpp>
#include <hashgraph/hash.hpp>
#include <hashgraph/results.hpp>

// Joins on one device. Pairs come by left row and, under Options::stable, then by right row.
// The table is built from the right keys, so put the smaller side there. Each call waits for
// `exec`, to learn the size of its result.
namespace hashgraph {

/// Every pair of rows with equal keys.
template <class Exec, class Left, class Right, class Hash = Murmur3<detail::KeyOf<Left>>,
          class Equal = KeyEqual<detail::KeyOf<Left>>>
Joined<typename Exec::memory_space> inner_join(Exec const& exec, Left const& left, Right const& right,
                                               Options const& options = {}, Workspace* workspace = nullptr,
                                               Hash const& hash = {}, Equal const& equal = {}) {
  return detail::join<detail::JoinKind::inner>(exec, left, right, options, workspace, hash, equal);
}

/// Those, and each left row without a partner, with -1.
template <class Exec, class Left, class Right, class Hash = Murmur3<detail::KeyOf<Left>>,
          class Equal = KeyEqual<detail::KeyOf<Left>>>
Joined<typename Exec::memory_space> left_join(Exec const& exec, Left const& left, Right const& right,
                                              Options const& options = {}, Workspace* workspace = nullptr,
                                              Hash const& hash = {}, Equal const& equal = {}) {
  return detail::join<detail::JoinKind::left>(exec, left, right, options, workspace, hash, equal);
}

/// Those, and last each right row without a partner, with -1.
template <class Exec, class Left, class Right, class Hash = Murmur3<detail::KeyOf<Left>>,
          class Equal = KeyEqual<detail::KeyOf<Left>>>
Joined<typename Exec::memory_space> full_join(Exec const& exec, Left const& left, Right const& right,
                                              Options const& options = {}, Workspace* workspace = nullptr,
                                              Hash const& hash = {}, Equal const& equal = {}) {
  return detail::join<detail::JoinKind::full>(exec, left, right, options, workspace, hash, equal);
}

} // namespace hashgraph
