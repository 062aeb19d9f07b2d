// A rank's keys and queries.
#pragma once

#include "settings.hpp"

#include <support/arrays.hpp>

#include <cstdint>

namespace bench {

using support::Array;
using support::Exec;

/// SplitMix64's output function: the benchmark's randomness, which owes nothing to the library's hash.
KOKKOS_INLINE_FUNCTION std::uint64_t scramble(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15U;
  x = (x ^ x >> 30U) * 0xbf58476d1ce4e5b9U;
  x = (x ^ x >> 27U) * 0x94d049bb133111ebU;
  return x ^ x >> 31U;
}

/// Never 0, which answers a miss. All copies of a key have one value, so any of them is right.
template <class Key>
KOKKOS_INLINE_FUNCTION Key value_of(Key key) {
  return static_cast<Key>(scramble(key) | 1U);
}

/// A query's answer is its count, or if there are values, its value.
template <class Key>
struct Workload {
  support::Job const& job;
  Settings const& settings;
  Array<Key> keys;
  Array<Key> values;
  Array<Key> queries;
  std::int64_t total_keys = 0;
  std::int64_t distinct_keys = 0; ///< From the oracle, so that peers can reserve exactly.
};

/// Collective.
template <class Key>
Workload<Key> make_workload(support::Job const& job, Settings const& settings);

} // namespace bench
