// From CSR arrays to those of a sparse graph or matrix: shared where the widths agree, else copied.
#pragma once

#include <hashgraph/csr.hpp>
#include <hashgraph/detail/arguments.hpp>
#include <hashgraph/detail/fold.hpp>

#include <cstdint>
#include <limits>
#include <type_traits>

namespace hashgraph::detail {

template <class T>
inline constexpr Index greatest_index = static_cast<Index>(min<std::uint64_t>(std::numeric_limits<T>::max(),
                                                                              max_index));

template <class From>
struct IsOutside {
  From const* numbers;
  Index greatest;

  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i) const {
    auto const number = static_cast<Index>(numbers[i]);
    return number < 0 || number > greatest ? 1 : 0;
  }
};

template <class To, class From>
struct Convert {
  From const* from;
  To* to;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { to[i] = static_cast<To>(from[i]); }
};

/// The numbers as a view of type `Result`. Throws unless all are between 0 and `greatest`.
template <class Result, class Ctx, class View>
Result indices_as(Ctx const& ctx, char const* what, View const& view, Index greatest = max_index) {
  using To = typename Result::non_const_value_type;
  using From = typename View::non_const_value_type;
  static_assert(std::is_integral_v<From>, "hashgraph: only integers can be the columns of a graph.");
  auto const size = static_cast<Index>(view.extent(0));
  greatest = min(greatest, greatest_index<To>);
  if (Index const outside = sum(ctx, "hashgraph::sparse::check", size, IsOutside<From>{view.data(), greatest})) {
    fail(outside, " of the ", size, " ", what, " are not between 0 and ", greatest);
  }
  if constexpr (std::is_same_v<To, typename View::value_type>) {
    return view;
  } else if constexpr (sizeof(To) == sizeof(From) && std::is_const_v<typename View::value_type>) {
    return Result(reinterpret_cast<To*>(const_cast<From*>(view.data())), view.extent(0));
  } else {
    auto const copy = allocate_view<To, typename View::memory_space>("hashgraph::sparse::indices", size);
    for_each(ctx, "hashgraph::sparse::convert", size, Convert<To, From>{view.data(), copy.data()});
    return copy;
  }
  HASHGRAPH_UNREACHABLE;
}

template <class Graph, class Exec, class Rows, class Entries>
Graph sparse_graph(char const* call, Exec const& exec, Rows const& offsets, Entries const& entries,
                   Index columns = max_index) {
  Graph graph;
  run_named(call, [&] {
    auto const ctx = make_context<typename Entries::memory_space>(exec, Options{}, nullptr);
    constexpr Index greatest = greatest_index<typename Graph::data_type>;
    Index const rows = static_cast<Index>(offsets.extent(0)) - 1;
    if (rows > greatest) fail("there are ", rows, " rows, but the ordinal type's greatest value is ", greatest);
    if (columns < 0 || (columns != max_index && columns > greatest)) {
      fail("the number of columns is ", columns, ", but must be between 0 and ", greatest);
    }
    graph = Graph(indices_as<typename Graph::entries_type>(ctx, "columns", entries, columns - 1),
                  indices_as<typename Graph::row_map_type>(ctx, "offsets", offsets));
  });
  return graph;
}

template <class Graph, class Exec, class Csr>
Graph bucket_graph(char const* call, Exec const& exec, Csr const& csr, Index columns = max_index) {
  return csr.offsets.wide.size() != 0 ? sparse_graph<Graph>(call, exec, csr.offsets.wide, csr.keys, columns)
                                      : sparse_graph<Graph>(call, exec, csr.offsets.narrow, csr.keys, columns);
}

template <class Scalar, class Weight>
struct WriteWeight {
  Weight weight;
  Scalar* out;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { out[i] = static_cast<Scalar>(weight(i)); }
};

template <class Ctx, class Scalar, class Weight>
void write_weights(Ctx const& ctx, Index size, Weight const& weight, Scalar* out) {
  for_each(ctx, "hashgraph::sparse::weigh", size, WriteWeight<Scalar, Weight>{weight, out});
}

struct Ones {
  KOKKOS_FORCEINLINE_FUNCTION int operator()(Index /*entry*/) const { return 1; }
  static void* shared() { return nullptr; }

  template <class Ctx, class Scalar>
  void write(Ctx const& ctx, Index size, Scalar* out) const {
    write_weights(ctx, size, *this, out);
  }
};

/// The sum of the values that each entry of a table stands for.
template <class Scalar, class Value, class Space>
struct Weights {
  OffsetView<Space> runs;
  Value const* values;

  KOKKOS_INLINE_FUNCTION Index length(Index entry) const {
    return runs.size() != 0 ? runs(entry + 1) - runs(entry) : 1;
  }
  KOKKOS_INLINE_FUNCTION Index operator()(Index entry) const { return length(entry); }
  KOKKOS_INLINE_FUNCTION void combine(Scalar* into, Scalar const& more) const { *into += more; }

  KOKKOS_INLINE_FUNCTION void fold(Index entry, Index from, Index to, Scalar* into) const {
    Value const* const run = values + (runs.size() != 0 ? runs(entry) : entry);
    auto total = static_cast<Scalar>(run[from]);
    for (Index i = from + 1; i < to; ++i) total += static_cast<Scalar>(run[i]);
    *into = total;
  }

  /// The table's own array, where that already holds the weights.
  void* shared() const {
    return std::is_same_v<Scalar, Value> && runs.size() == 0 ? const_cast<Value*>(values) : nullptr;
  }

  template <class Ctx>
  void write(Ctx const& ctx, Index size, Scalar* out) const {
    if constexpr (has_values<Value>) {
      fold_runs(ctx, *this, size, false, out);
    } else {
      write_weights(ctx, size, *this, out);
    }
  }
};

template <class Scalar, class Key, class Value, class Space>
Weights<Scalar, Value, Space> weights_of(Csr<Key, Value, Space> const& csr) {
  return {csr.runs, csr.values.data()};
}

template <class Matrix, class Space, class Exec, class Graph, class Weight>
Matrix sparse_matrix(Exec const& exec, Graph const& graph, Index columns, Weight const& weight) {
  using Scalar = typename Matrix::non_const_value_type;
  auto const size = static_cast<Index>(graph.entries.extent(0));
  typename Matrix::values_type values(static_cast<Scalar*>(weight.shared()), graph.entries.extent(0));
  if (weight.shared() == nullptr) {
    run_named("as_matrix", [&] {
      values = allocate_view<Scalar, Space>("hashgraph::sparse::values", size);
      weight.write(make_context<Space>(exec, Options{}, nullptr), size, values.data());
    });
  }
  return Matrix("hashgraph::matrix", static_cast<typename Matrix::ordinal_type>(columns), values, graph);
}

} // namespace hashgraph::detail
