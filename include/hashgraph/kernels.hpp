// Tables and results as Kokkos Kernels' sparse types. Link HashGraph::kernels.
#pragma once

#include <hashgraph/detail/local/convert.hpp>
#include <hashgraph/table.hpp>

#include <KokkosSparse_CrsMatrix.hpp>

#include <cstdint>
#include <type_traits>

namespace hashgraph {

/// Kokkos Kernels' matrix. `Offset` is that of its row map, and `Ordinal` must be signed.
template <class Scalar, class Ordinal, class Offset, class Exec, class MemorySpace>
using Matrix = KokkosSparse::CrsMatrix<Scalar, Ordinal, Kokkos::Device<Exec, MemorySpace>, void, Offset>;

/// The StaticCrsGraph under such a matrix.
template <class Ordinal, class Offset, class Exec, class MemorySpace>
using Graph = typename Matrix<double, Ordinal, Offset, Exec, MemorySpace>::StaticCrsGraphType;

// Each call shares an array whose elements have the width asked for, and converts any other. It
// throws if a number does not fit, and waits for `exec` to find that out.

/// A row for each query, with its values as the columns.
template <class Ordinal, class Offset = std::int64_t, class Exec, class Value, class MemorySpace>
Graph<Ordinal, Offset, Exec, MemorySpace> as_graph(Exec const& exec, Retrieved<Value, MemorySpace> const& found) {
  return detail::sparse_graph<Graph<Ordinal, Offset, Exec, MemorySpace>>("as_graph", exec, found.offsets, found.values);
}

/// The same with `columns` columns, and 1 for each entry.
template <class Scalar, class Ordinal, class Offset = std::int64_t, class Exec, class Value, class MemorySpace>
Matrix<Scalar, Ordinal, Offset, Exec, MemorySpace>
as_matrix(Exec const& exec, Retrieved<Value, MemorySpace> const& found, std::int64_t columns) {
  using Result = Matrix<Scalar, Ordinal, Offset, Exec, MemorySpace>;
  auto const graph = detail::sparse_graph<typename Result::StaticCrsGraphType>("as_matrix", exec, found.offsets,
                                                                               found.values, columns);
  return detail::sparse_matrix<Result>(exec, graph, columns, Csr<Value, detail::NoValue, MemorySpace>{});
}

/// A row for each bucket, with its keys as the columns. What it shares, it borrows: the table must outlive it.
template <class Ordinal, class Offset = std::uint32_t, class Exec, class Key, class Value, class MemorySpace,
          class... Rest>
Graph<Ordinal, Offset, Exec, MemorySpace> as_graph(Exec const& exec,
                                                   Table<Key, Value, MemorySpace, Rest...> const& table) {
  return detail::bucket_graph<Graph<Ordinal, Offset, Exec, MemorySpace>>("as_graph", exec, table.csr());
}

/// The same with `columns` columns. A row's entries for a key add up to the sum of that key's values,
/// or in a table without values, to its count.
template <class Scalar, class Ordinal, class Offset = std::uint32_t, class Exec, class Key, class Value,
          class MemorySpace, class... Rest>
Matrix<Scalar, Ordinal, Offset, Exec, MemorySpace>
as_matrix(Exec const& exec, Table<Key, Value, MemorySpace, Rest...> const& table, std::int64_t columns) {
  using Result = Matrix<Scalar, Ordinal, Offset, Exec, MemorySpace>;
  auto const csr = table.csr();
  auto const graph = detail::bucket_graph<typename Result::StaticCrsGraphType>("as_matrix", exec, csr, columns);
  return detail::sparse_matrix<Result>(exec, graph, columns, csr);
}

} // namespace hashgraph
