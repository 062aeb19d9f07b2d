// Queries a table that a file with other flags has built.
#include <hashgraph/hashgraph.hpp>

std::int64_t count_in_newest(hashgraph::Table<std::int64_t> const& table, Kokkos::View<std::int64_t*> const& queries) {
  return table.count_matches(Kokkos::DefaultExecutionSpace{}, queries);
}
