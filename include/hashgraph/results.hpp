#pragma once

#include <hashgraph/detail/base/kokkos_compat.hpp>

#include <cstdint>

// An `ItemView<T, MemorySpace>` is a `Kokkos::View<T*, MemorySpace>`; for `Kokkos::Array`s before 4.4, in LayoutRight.
namespace hashgraph {

/// CSR by query: query i matched `values` from `offsets(i)` up to `offsets(i + 1)`.
template <class Value, class MemorySpace>
struct Retrieved {
  Kokkos::View<std::int64_t*, MemorySpace> offsets;
  detail::ItemView<Value, MemorySpace> values;
};

/// Each key once, with the number of its copies.
template <class Key, class MemorySpace>
struct Distinct {
  detail::ItemView<Key, MemorySpace> keys;
  Kokkos::View<std::int64_t*, MemorySpace> counts;
};

/// Each key once, with its values combined.
template <class Key, class Value, class MemorySpace>
struct Reduced {
  detail::ItemView<Key, MemorySpace> keys;
  detail::ItemView<Value, MemorySpace> values;
};

/// Every copy of every key. `values` is empty for a table without any.
template <class Key, class Value, class MemorySpace>
struct Entries {
  detail::ItemView<Key, MemorySpace> keys;
  detail::ItemView<Value, MemorySpace> values;
};

/// Pairs of row numbers; -1 stands for no partner.
template <class MemorySpace>
struct Joined {
  Kokkos::View<std::int64_t*, MemorySpace> left;
  Kokkos::View<std::int64_t*, MemorySpace> right;
};

} // namespace hashgraph
