// The values of a Sharing's calls: rows of components, with any strides.
#pragma once

#include <hashgraph/detail/base/views.hpp>
#include <hashgraph/detail/layout/folding.hpp>
#include <hashgraph/detail/sharing/transfer.hpp>

#include <type_traits>

namespace hashgraph::detail {

template <class T>
struct Field {
  T* data = nullptr;
  Index rows = 0;
  Index columns = 1;
  Index row_stride = columns;
  Index column_stride = 1;

  Shape shape() const { return {rows, columns}; }
  Field<T const> as_const() const { return {data, rows, columns, row_stride, column_stride}; }

  KOKKOS_FORCEINLINE_FUNCTION T& at(Index row, Index column) const {
    return data[row * row_stride + column * column_stride];
  }
  KOKKOS_FORCEINLINE_FUNCTION void set(Index row, Index column, T const& value) const {
    store(&at(row, column), 0, value);
  }
};

template <class T, class Exec, class View>
Field<T> field_of([[maybe_unused]] View const& view) {
  static_assert(is_storable<T>, "hashgraph: the value type must be trivially copyable.");
  Field<T> field;
  if constexpr (view_fits<Exec, View, T, 2>) {
    constexpr bool has_columns = View::traits::rank == 2;
    field = {items_of(view), static_cast<Index>(view.extent(0)), has_columns ? static_cast<Index>(view.extent(1)) : 1,
             static_cast<Index>(view.stride(0)), has_columns ? static_cast<Index>(view.stride(1)) : 1};
  }
  return field;
}

/// Folding and filling the rows that a list names.
template <class T, class Operation>
struct ListedRows {
  ListsRef lists;
  Field<T const> in;
  Field<T> out;
  Operation operation;

  KOKKOS_FORCEINLINE_FUNCTION void add(T& total, T const& value) const {
    store(&total, 0, combined(operation, total, value));
  }

  /// The rows of successive lists form too many streams for a CPU's own prefetcher.
  KOKKOS_FORCEINLINE_FUNCTION T const& read(Index item, Index column) const {
#if !HASHGRAPH_DEVICE_PASS
    __builtin_prefetch(&in.at(lists.items[min(item + 128, lists.last_item)], column));
#endif
    return in.at(lists.items[item], column);
  }

  KOKKOS_FORCEINLINE_FUNCTION T fold(Index list, Index column) const {
    Index i = lists.starts[list];
    T total = read(i, column);
    HASHGRAPH_SHORT_LOOP
    for (Index const end = lists.starts[list + 1]; ++i < end;) add(total, read(i, column));
    return total;
  }

  KOKKOS_FORCEINLINE_FUNCTION void fill(Index list, Index column, T const& value) const {
    Place const* item = lists.items + lists.starts[list];
    Place const* const end = lists.items + lists.starts[list + 1];
    HASHGRAPH_SHORT_LOOP
    do {
      out.set(*item, column, value);
    } while (++item != end);
  }
};

template <class Body>
struct EachColumn {
  Index columns;
  Body body;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const {
    if (columns == 1) return body(i, 0);
    HASHGRAPH_SHORT_LOOP
    for (Index column = 0; column < columns; ++column) body(i, column);
  }
};

/// Calls `body(i, column)`.
template <class Ctx, class Body>
void for_each_column(Ctx const& ctx, char const* label, Index size, Index columns, Body const& body) {
  for_each(ctx, label, size, EachColumn<Body>{columns, body});
}

} // namespace hashgraph::detail
