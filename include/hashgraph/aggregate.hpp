#pragma once

#include <hashgraph/detail/local/aggregate.hpp>
#include <hashgraph/hash.hpp>
#include <hashgraph/results.hpp>

// Aggregating on one device, without a table: memory follows the different keys, not the rows.
// The answers are those of a table of the same input. Each call waits for `exec`, to learn the size of its result.
namespace hashgraph {

/// Each key once, with the number of its copies.
template <class Exec, class Keys, class Hash = Murmur3<detail::KeyOf<Keys>>,
          class Equal = KeyEqual<detail::KeyOf<Keys>>>
Distinct<detail::KeyOf<Keys>, typename Exec::memory_space>
count_by_key(Exec const& exec, Keys const& keys, Options const& options = {}, Workspace* workspace = nullptr,
             Hash const& hash = {}, Equal const& equal = {}) {
  auto const counted = detail::aggregate("count_by_key", exec, keys, detail::NoView{}, detail::AddCopies{}, options,
                                         workspace, hash, equal);
  return {counted.keys, counted.values};
}

/// Each key once, with its values combined by `Value operation(Value, Value)`. That must be associative
/// and commutative, except under Options::stable, which folds from the left in input order.
template <class Exec, class Keys, class Values, class Operation, class Hash = Murmur3<detail::KeyOf<Keys>>,
          class Equal = KeyEqual<detail::KeyOf<Keys>>>
Reduced<detail::KeyOf<Keys>, detail::KeyOf<Values>, typename Exec::memory_space>
reduce_by_key(Exec const& exec, Keys const& keys, Values const& values, Operation const& operation,
              Options const& options = {}, Workspace* workspace = nullptr, Hash const& hash = {},
              Equal const& equal = {}) {
  return detail::aggregate("reduce_by_key", exec, keys, values, operation, options, workspace, hash, equal);
}

} // namespace hashgraph
