// Between vectors and views, by real copies: a mirror that aliases would hide a missing one.
#pragma once

#include "world.hpp"

#include <hashgraph/hashgraph.hpp>
#if HASHGRAPH_HAS_MPI
#include <hashgraph/distributed.hpp>
#endif

#include <cstring>
#include <vector>

namespace testing {

using Exec = Kokkos::DefaultExecutionSpace;
using Space = Exec::memory_space;

template <class T>
using Array = Kokkos::View<T*, Space>;

template <class To, class From>
void copy_bytes(void* to, void const* from, std::size_t bytes) {
  if (bytes == 0) return;
  Kokkos::deep_copy(Kokkos::View<char*, To>(static_cast<char*>(to), bytes),
                    Kokkos::View<char const*, From>(static_cast<char const*>(from), bytes));
}

template <class T>
Array<T> from_bytes(void const* bytes, std::size_t size) {
  Array<T> view(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("test")), size);
  copy_bytes<Space, Kokkos::HostSpace>(view.data(), bytes, size * sizeof(T));
  return view;
}

template <class T>
Array<T> to_view(std::vector<T> const& items) {
  return from_bytes<T>(items.data(), items.size());
}

/// An output in which no slot is right by chance.
template <class T>
Array<T> garbage(std::size_t size) {
  return from_bytes<T>(std::vector<char>(size * sizeof(T), 0x5a).data(), size);
}

/// `As` must have the size of the view's elements.
template <class As = void, class View>
auto to_vector(View const& view) {
  using T = std::conditional_t<std::is_void_v<As>, typename View::non_const_value_type, As>;
  std::vector<T> items(view.extent(0));
  copy_bytes<Kokkos::HostSpace, Space>(items.data(), view.data(), items.size() * sizeof(T));
  return items;
}

/// `first`, `first + 1`, ...
template <class T>
std::vector<T> sequence(std::size_t size, std::int64_t first = 0) {
  std::vector<T> items(size);
  for (T& item : items) item = static_cast<T>(first++);
  return items;
}

/// The table over all ranks of this build: without MPI, the one of one device.
#if HASHGRAPH_HAS_MPI
template <class Key, class Value = void, class Hash = hashgraph::Murmur3<Key>, class Equal = hashgraph::KeyEqual<Key>>
using WorldTable = hashgraph::DistributedTable<Key, Value, Space, Hash, Equal>;
#define ON_WORLD MPI_COMM_WORLD, testing::Exec()
#else
template <class Key, class Value = void, class Hash = hashgraph::Murmur3<Key>, class Equal = hashgraph::KeyEqual<Key>>
using WorldTable = hashgraph::Table<Key, Value, Space, Hash, Equal>;
#define ON_WORLD testing::Exec()
#endif

template <class Table, class Key>
Numbers counts_of(Table const& table, std::vector<Key> const& queries) {
  auto const counts = garbage<std::int64_t>(queries.size());
  table.count(Exec{}, to_view(queries), counts);
  return to_vector(counts);
}

} // namespace testing
