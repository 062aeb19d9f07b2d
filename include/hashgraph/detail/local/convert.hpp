// From CSR arrays to those of a sparse graph or matrix: shared where the widths agree, else copied.
#pragma once

#include <hashgraph/csr.hpp>
#include <hashgraph/detail/base/views.hpp>
#include <hashgraph/detail/local/fold.hpp>

#include <cstdint>
#include <limits>
#include <type_traits>

namespace hashgraph::detail {

template <class T>
inline constexpr Index greatest_index = static_cast<Index>(min<std::uint64_t>(std::numeric_limits<T>::max(),
                                                                              max_index));

/// The numbers as a view of type `Result`. Throws unless all are between 0 and `greatest`.
template <class Result, class Ctx, class View>
Result indices_as(Ctx const& ctx, char const* what, View const& view, Index greatest = max_index) {
  using To = typename Result::non_const_value_type;
  using From = typename View::non_const_value_type;
  static_assert(std::is_integral_v<From>, "hashgraph: only integers can be the columns of a graph.");
  auto const size = static_cast<Index>(view.extent(0));
  greatest = min(greatest, greatest_index<To>);
  From const* const numbers = view.data();
  gpu::require_here<typename Ctx::memory_space>(numbers, size);
  auto const is_outside = KOKKOS_LAMBDA(Index i) {
    return static_cast<std::uint64_t>(numbers[i]) >= static_cast<std::uint64_t>(greatest) + 1 ? 1 : 0;
  };
  if (Index const outside = sum(ctx, "hashgraph::sparse::check", size, is_outside)) {
    fail(outside, " of the ", size, " ", what, " are not between 0 and ", greatest);
  }
  if constexpr (std::is_same_v<To, typename View::value_type>) {
    return view;
  } else if constexpr (sizeof(To) == sizeof(From) && std::is_const_v<typename View::value_type>) {
    return Result(reinterpret_cast<To*>(const_cast<From*>(view.data())), view.extent(0));
  } else {
    auto const copy = allocate_view<To, typename View::memory_space>("hashgraph::sparse::indices", size);
    for_each(
        ctx, "hashgraph::sparse::convert", size, KOKKOS_LAMBDA(Index i) { copy(i) = static_cast<To>(numbers[i]); });
    return copy;
  }
  HASHGRAPH_UNREACHABLE;
}

template <class Graph, class Exec, class Offsets, class Entries>
Graph sparse_graph(char const* call, Exec const& exec, Offsets const& offsets, Entries const& entries,
                   Index columns = max_index) {
  return run_named(call, [&] {
    auto const ctx = make_context<typename Entries::memory_space>(exec, Options{}, nullptr);
    constexpr Index greatest = greatest_index<typename Graph::data_type>;
    Index const rows = static_cast<Index>(offsets.extent(0)) - 1;
    if (rows > greatest) fail("there are ", rows, " rows, but the ordinal type's greatest value is ", greatest);
    if (columns < 0 || (columns != max_index && columns > greatest)) {
      fail("the number of columns is ", columns, ", but must be between 0 and ", greatest);
    }
    return Graph(indices_as<typename Graph::entries_type>(ctx, "columns", entries, columns - 1),
                 indices_as<typename Graph::row_map_type>(ctx, "offsets", offsets));
  });
}

template <class Graph, class Exec, class Csr>
Graph bucket_graph(char const* call, Exec const& exec, Csr const& csr, Index columns = max_index) {
  return csr.offsets.wide.size() != 0 ? sparse_graph<Graph>(call, exec, csr.offsets.wide, csr.keys, columns)
                                      : sparse_graph<Graph>(call, exec, csr.offsets.narrow, csr.keys, columns);
}

/// The sum of the values that each entry of a table stands for, or without values, their number.
template <class Scalar, class Value, class Space>
struct Weights {
  OffsetView<Space> runs;
  Value const* values;

  KOKKOS_INLINE_FUNCTION Index length(Index entry) const {
    return runs.size() != 0 ? runs(entry + 1) - runs(entry) : 1;
  }

  KOKKOS_INLINE_FUNCTION void combine(Scalar* into, Scalar const& more) const { *into += more; }

  KOKKOS_INLINE_FUNCTION void fold(Index entry, Index from, Index to, Scalar* into) const {
    if constexpr (has_values<Value>) {
      Value const* const run = values + (runs.size() != 0 ? runs(entry) : entry);
      auto total = static_cast<Scalar>(run[from]);
      for (Index i = from + 1; i < to; ++i) total += static_cast<Scalar>(run[i]);
      *into = total;
    } else {
      *into = static_cast<Scalar>(to - from);
    }
  }
};

/// Its entries have the weights of the entries of `csr`, or if that is empty, 1.
template <class Matrix, class Exec, class Graph, class Key, class Value, class Space>
Matrix sparse_matrix(Exec const& exec, Graph const& graph, Index columns, Csr<Key, Value, Space> const& csr) {
  using Scalar = typename Matrix::non_const_value_type;
  auto const size = static_cast<Index>(graph.entries.extent(0));
  auto const values = run_named("as_matrix", [&]() -> typename Matrix::values_type {
    if constexpr (std::is_same_v<Scalar, Value>) {
      if (csr.runs.size() == 0)
        return typename Matrix::values_type(const_cast<Value*>(csr.values.data()), graph.entries.extent(0));
    }
    auto const sums = allocate_view<Scalar, Space>("hashgraph::sparse::values", size);
    fold_runs(make_context<Space>(exec, Options{}, nullptr), Weights<Scalar, Value, Space>{csr.runs, csr.values.data()},
              size, !has_values<Value>, sums.data());
    return sums;
  });
  return Matrix("hashgraph::matrix", static_cast<typename Matrix::ordinal_type>(columns), values, graph);
}

} // namespace hashgraph::detail
