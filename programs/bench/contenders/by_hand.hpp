// What the two hand-written rivals share: each thread owns an equal range of mixed keys.
#pragma once

#include "../contender.hpp"

#include <cstdlib>
#include <new>

namespace bench {

/// A bijection, so a table stores the mixed key in place of the key.
inline std::uint32_t mixed(std::uint32_t key) {
  key *= 0x9e3779b1U;
  return (key ^ key >> 16U) * 0x85ebca6bU;
}

inline std::uint64_t mixed(std::uint64_t key) {
  key *= 0x9e3779b97f4a7c15U;
  return (key ^ key >> 32U) * 0xd6e8feb86659fd93U;
}

/// One of `parts` equal ranges of mixed keys.
template <class Key>
std::uint32_t part_of(Key hash, std::uint32_t parts) {
  return static_cast<std::uint32_t>(std::uint64_t{hash >> (8 * sizeof(Key) - 32)} * parts >> 32U);
}

inline std::uint32_t thread_count() {
  return static_cast<std::uint32_t>(Kokkos::DefaultHostExecutionSpace{}.concurrency());
}

template <class Body>
void for_each_thread(Body const& body) {
  using Threads = Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace, Kokkos::IndexType<std::uint32_t>>;
  Kokkos::parallel_for("threads", Threads(0, thread_count()), body);
}

/// Calls `body(first, size)` on blocks that cover the items, an equal share of them on each thread.
template <std::size_t Block, class Body>
void for_each_block(std::size_t items, Body const& body) {
  for_each_thread([&, threads = thread_count()](std::size_t thread) {
    std::size_t const end = items * (thread + 1) / threads;
    for (std::size_t first = items * thread / threads; first < end; first += Block)
      body(first, std::min(Block, end - first));
  });
}

struct Free {
  void operator()(void* memory) const { std::free(memory); }
};

template <class T>
using Zeroed = std::unique_ptr<T[], Free>;

/// On huge pages, which cost nothing until they are touched.
template <class T>
Zeroed<T> zeroed(std::size_t size) {
  Zeroed<T> array(static_cast<T*>(std::calloc(size, sizeof(T))));
  if (!array) throw std::bad_alloc();
  support::advise_huge_pages(array.get(), size * sizeof(T));
  return array;
}

/// Adds `Peer<Key, whether there are values>`, which works on one CPU only.
template <template <class, bool> class Peer, class Key>
void add_by_hand(char const* name, Workload<Key> const& work, Entries<Key>& entries) {
  if (!std::is_same_v<Exec::memory_space, Kokkos::HostSpace>) {
    entries.push_back({name, nullptr, "runs on CPUs only"});
  } else if (work.settings.values) {
    add_local<Peer<Key, true>>(name, work, entries);
  } else {
    add_local<Peer<Key, false>>(name, work, entries);
  }
}

} // namespace bench
