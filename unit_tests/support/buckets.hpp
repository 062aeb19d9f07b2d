// Reading a table's buckets.
#pragma once

#include "views.hpp"

#include <algorithm>

namespace testing {

inline Numbers offsets_of(hashgraph::OffsetView<Space> const& offsets) {
  if (offsets.wide.size() != 0) return to_vector(offsets.wide);
  auto const narrow = to_vector(offsets.narrow);
  return {narrow.begin(), narrow.end()};
}

template <class Table>
std::int64_t longest_bucket(Table const& table) {
  Numbers const offsets = offsets_of(table.csr().offsets);
  std::int64_t longest = 0;
  for (std::size_t i = 1; i < offsets.size(); ++i) longest = std::max(longest, offsets[i] - offsets[i - 1]);
  return longest;
}

} // namespace testing
