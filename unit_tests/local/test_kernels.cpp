// Tables and results as Kokkos Kernels' types, passed to its matrix-vector product.
#include "../support/scenario.hpp"
#include "../support/views.hpp"

#include <hashgraph/kernels.hpp>

#include <KokkosSparse_spmv.hpp>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

namespace testing {

template <class Matrix>
std::vector<double> multiply(char const* mode, Matrix const& matrix, std::vector<double> const& x, std::size_t size) {
  auto const y = to_view(std::vector<double>(size));
  KokkosSparse::spmv(mode, 1.0, matrix, to_view(x), 0.0, y);
  return to_vector(y);
}

TEST_CASE("a retrieve result is a graph and a matrix") {
  hashgraph::Table<std::uint32_t, std::int64_t> const map(Exec{}, to_view<std::uint32_t>({5, 6, 5, 7}),
                                                          to_view(Numbers{0, 1, 2, 3}), base_options());
  auto const found = map.retrieve(Exec{}, to_view<std::uint32_t>({7, 9, 5}));
  auto const graph = hashgraph::as_graph<std::int64_t>(Exec{}, found);
  CHECK(graph.numRows() == 3);
  CHECK(graph.entries.data() == found.values.data());
  CHECK(graph.row_map.data() == found.offsets.data());
  CHECK(multiply("N", hashgraph::as_matrix<double, int, int>(Exec{}, found, 4), {1, 10, 100, 1000}, 3) ==
        std::vector<double>{1000, 0, 101});
  check_error([&] { hashgraph::as_matrix<double, int, int>(Exec{}, found, 3); },
              {"as_matrix", "1 of the 3 columns", "0 and 2"});
}

TEST_CASE("a table is a matrix whose column sums are the sums of its keys' values") {
  Id const range = GENERATE(500, 10);
  Ids const ids = random_ids(400, range, 1);
  std::vector<std::uint32_t> const keys(ids.begin(), ids.end());
  std::vector<double> sums(range);
  std::vector<double> counts(range);
  for (std::size_t row = 0; row < ids.size(); ++row) {
    sums[ids[row]] += static_cast<double>(row);
    counts[ids[row]] += 1;
  }
  hashgraph::Table<std::uint32_t, std::int64_t> const map(Exec{}, to_view(keys),
                                                          to_view(sequence<std::int64_t>(keys.size())), base_options());
  auto const column_sums = [&](auto const& table) {
    auto const matrix = hashgraph::as_matrix<double, int, int>(Exec{}, table, static_cast<std::int64_t>(range));
    return multiply("T", matrix, std::vector<double>(matrix.numRows(), 1), range);
  };
  CHECK(column_sums(map) == sums);
  CHECK(column_sums(map.build_aligned(Exec{}, to_view(keys))) == counts);

  auto const graph = hashgraph::as_graph<int>(Exec{}, map);
  CHECK(static_cast<void const*>(graph.entries.data()) == map.csr().keys.data());
  CHECK(graph.row_map.data() == map.csr().offsets.narrow.data());
  auto const same_scalars = hashgraph::as_matrix<std::int64_t, int>(Exec{}, map, 500);
  CHECK((same_scalars.values.data() == map.csr().values.data()) == (map.csr().runs.size() == 0));
}

TEST_CASE("no thread adds all the values of a hot key") {
  // Added one by one, the ones would all be lost against the first value.
  Numbers values(40001, 1);
  values[0] = 1 << 24;
  auto options = base_options();
  options.stable = true;
  hashgraph::Table<std::uint32_t, std::int64_t> const map(Exec{}, to_view(std::vector<std::uint32_t>(values.size())),
                                                          to_view(values), options);
  CHECK(std::abs(to_vector(hashgraph::as_matrix<float, int>(Exec{}, map, 1).values).at(0) - ((1 << 24) + 40000)) <=
        256);
}

TEST_CASE("a key that the ordinal type cannot hold is an error") {
  hashgraph::Table<std::uint32_t> const set(Exec{}, to_view<std::uint32_t>({1, UINT32_MAX}));
  check_error([&] { hashgraph::as_graph<int>(Exec{}, set); }, {"as_graph", "1 of the 2 columns"});
  CHECK(hashgraph::as_graph<int>(Exec{}, hashgraph::Table<std::uint32_t>{}).numRows() == 0);
}

} // namespace testing
