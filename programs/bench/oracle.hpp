// The right answers, by sorting. It shares no code with any contender.
#pragma once

#include "workload.hpp"

#include <cstdint>

namespace bench {

struct Truth {
  std::int64_t distinct_keys = 0;
  std::int64_t matches = 0;
  std::uint64_t checksum = 0;
};

/// Collective.
template <class Key>
Truth find_truth(Workload<Key> const& work);

/// Collective: a sum over all queries, each answer weighted by its query, that any wrong answer changes.
template <class Key>
std::uint64_t checksum_of(Workload<Key> const& work, Array<Key> const& answers);

} // namespace bench
