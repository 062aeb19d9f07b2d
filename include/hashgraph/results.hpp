#pragma once

#include <Kokkos_Core.hpp>

#include <cstdint>

namespace hashgraph {

/// CSR by query: query i matched `values` from `offsets(i)` up to `offsets(i + 1)`.
template <class Value, class MemorySpace>
struct Retrieved {
  Kokkos::View<std::int64_t*, MemorySpace> offsets;
  Kokkos::View<Value*, MemorySpace> values;
};

/// Each key once, with the number of its copies.
template <class Key, class MemorySpace>
struct Distinct {
  Kokkos::View<Key*, MemorySpace> keys;
  Kokkos::View<std::int64_t*, MemorySpace> counts;
};

/// Each key once, with its values combined.
template <class Key, class Value, class MemorySpace>
struct Reduced {
  Kokkos::View<Key*, MemorySpace> keys;
  Kokkos::View<Value*, MemorySpace> values;
};

/// Every copy of every key. `values` is empty for a table without any.
template <class Key, class Value, class MemorySpace>
struct Entries {
  Kokkos::View<Key*, MemorySpace> keys;
  Kokkos::View<Value*, MemorySpace> values;
};

/// Pairs of row numbers; -1 stands for no partner.
template <class MemorySpace>
struct Joined {
  Kokkos::View<std::int64_t*, MemorySpace> left;
  Kokkos::View<std::int64_t*, MemorySpace> right;
};

} // namespace hashgraph
