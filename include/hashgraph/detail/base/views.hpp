// From the caller's instance and views to a context and arrays. Wrong types are refused here, at compile time.
#pragma once

#include <hashgraph/detail/base/check_options.hpp>
#include <hashgraph/detail/base/launch.hpp>

#include <type_traits>

namespace hashgraph::detail {

/// Trivially copyable, or like a pair, short of it only by its assignment operator.
template <class T>
inline constexpr bool is_storable = std::is_trivially_copy_constructible_v<T>&& std::is_trivially_destructible_v<T>;

template <class Value>
using StoredValue = std::conditional_t<std::is_void_v<Value>, NoValue, Value>;

template <class Keys>
using KeyOf = typename Keys::non_const_value_type;

template <class View>
using IfView = std::enable_if_t<Kokkos::is_view<View>::value>;

template <class Space, class Exec>
Context<Exec, Space> make_context(Exec const& exec, Options const& options, Workspace* workspace) {
  static_assert(Kokkos::is_execution_space<Exec>::value,
                "hashgraph: the first argument must be a Kokkos execution space instance.");
  static_assert(Kokkos::SpaceAccessibility<Exec, Space>::accessible,
                "hashgraph: this execution space cannot access the table's memory space.");
  if (!Kokkos::is_initialized()) fail("Kokkos is not initialised");
  check_options(options, runs_on_cpu<Exec>, Exec::name());
  return {exec, options, workspace};
}

template <class Ctx, class View>
constexpr void require_view() {
  static_assert(Kokkos::is_view<View>::value, "hashgraph: inputs and outputs must be Kokkos views.");
  static_assert(View::traits::rank == 1, "hashgraph: inputs and outputs must have rank 1.");
  static_assert(Kokkos::SpaceAccessibility<typename Ctx::execution_space, typename View::memory_space>::accessible,
                "hashgraph: this view is in a memory space that the execution space cannot access.");
}

/// The view's own memory, or a packed copy if it is strided.
template <class T, class Ctx, class View>
Array<T const> input_of(Ctx const& ctx, View const& view) {
  require_view<Ctx, View>();
  static_assert(std::is_same_v<typename View::non_const_value_type, T>,
                "hashgraph: this view's element type is not the table's key or value type.");
  auto const size = static_cast<Index>(view.extent(0));
  if (size <= 1 || view.stride(0) == 1) return {{}, view.data(), size};
  auto const packed = ctx.template allocate<T>("hashgraph::packed_input", size);
  T* const to = packed.data;
  T const* const from = view.data();
  auto const stride = static_cast<Index>(view.stride(0));
  for_each(
      ctx, "hashgraph::pack_input", size, KOKKOS_LAMBDA(Index i) { store(to, i, from[i * stride]); });
  return packed.as_const();
}

/// Stands for the values of a table without any.
struct NoView {};

template <class Key, class Value, class Ctx, class Keys, class Values>
Rows<Key const, Value const> rows_of_views(Ctx const& ctx, Keys const& keys, [[maybe_unused]] Values const& values) {
  constexpr bool given = !std::is_same_v<Values, NoView>;
  static_assert(given || !has_values<Value>, "hashgraph: a table with a Value type needs a view of values.");
  static_assert(!given || has_values<Value>, "hashgraph: give the table a Value type to store values.");
  Rows<Key const, Value const> input{input_of<Key>(ctx, keys), {}};
  if constexpr (given && has_values<Value>) {
    if (values.extent(0) != keys.extent(0)) {
      fail("the lengths differ: ", keys.extent(0), " keys, but ", values.extent(0), " values");
    }
    input.values = input_of<Value>(ctx, values);
  }
  return input;
}

template <class T, class Ctx, class View>
OutputRef<T> output_of(Ctx const& /*ctx*/, View const& view, Index queries) {
  require_view<Ctx, View>();
  static_assert(std::is_same_v<typename View::value_type, T>,
                "hashgraph: this output view is const, or has the wrong element type.");
  if (static_cast<Index>(view.extent(0)) != queries) {
    fail("the lengths differ: ", queries, " queries, but an output of ", view.extent(0));
  }
  return {view.data(), static_cast<Index>(view.stride(0))};
}

} // namespace hashgraph::detail
