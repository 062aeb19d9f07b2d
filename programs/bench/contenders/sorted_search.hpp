// Queries of sorted keys, by binary search.
#pragma once

#include "../workload.hpp"

namespace bench {

/// Answers with the first value of each query, or without values, its count.
template <class Key>
void search_all(Array<Key> const& sorted, Array<Key> const& values, Array<Key> const& queries,
                Array<Key> const& answers) {
  Kokkos::parallel_for(
      "search", support::up_to(queries.size()), KOKKOS_LAMBDA(std::int64_t i) {
        Key const query = queries(i);
        // Both bounds at once, without branches.
        std::size_t below = 0;
        std::size_t up_to = 0;
        for (std::size_t size = sorted.size(); size > 1; size -= size / 2) {
          below += sorted(below + size / 2 - 1) < query ? size / 2 : 0;
          up_to += sorted(up_to + size / 2 - 1) <= query ? size / 2 : 0;
        }
        below += sorted(below) < query ? 1 : 0;
        up_to += sorted(up_to) <= query ? 1 : 0;
        answers(i) = values.size() != 0 && up_to != below ? values(below) : static_cast<Key>(up_to - below);
      });
}

} // namespace bench
