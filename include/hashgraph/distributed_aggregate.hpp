#pragma once

#include <hashgraph/aggregate.hpp>
#include <hashgraph/detail/ranks/aggregate.hpp>

#include <mpi.h>

// The calls of aggregate.hpp, as collective ones. Each key comes out on one rank.
// A rank sends one row for each of its different keys, so a hot key unbalances nothing.
namespace hashgraph {

/// Each key once, with the number of its copies over all ranks.
template <class Exec, class Keys, class Hash = Murmur3<detail::KeyOf<Keys>>,
          class Equal = KeyEqual<detail::KeyOf<Keys>>>
Distinct<detail::KeyOf<Keys>, typename Exec::memory_space>
count_by_key(MPI_Comm comm, Exec const& exec, Keys const& keys, Options const& options = {},
             Workspace* workspace = nullptr, Hash const& hash = {}, Equal const& equal = {}) {
  auto const counted = detail::aggregate_across("count_by_key", comm, exec, keys, detail::NoView{}, detail::AddCopies{},
                                                options, workspace, hash, equal);
  return {counted.keys, counted.values};
}

/// Each key once, with its values combined. Under Options::stable the fold is from the left, by rank
/// and then index, for which every row is sent.
template <class Exec, class Keys, class Values, class Operation, class Hash = Murmur3<detail::KeyOf<Keys>>,
          class Equal = KeyEqual<detail::KeyOf<Keys>>>
Reduced<detail::KeyOf<Keys>, detail::KeyOf<Values>, typename Exec::memory_space>
reduce_by_key(MPI_Comm comm, Exec const& exec, Keys const& keys, Values const& values, Operation const& operation,
              Options const& options = {}, Workspace* workspace = nullptr, Hash const& hash = {},
              Equal const& equal = {}) {
  return detail::aggregate_across("reduce_by_key", comm, exec, keys, values, operation, options, workspace, hash,
                                  equal);
}

} // namespace hashgraph
