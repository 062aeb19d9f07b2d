#pragma once

#include <hashgraph/detail/base/views.hpp>
#include <hashgraph/detail/local/one_device.hpp>
#include <hashgraph/detail/local/reduce.hpp>
#include <hashgraph/results.hpp>
#include <hashgraph/workspace.hpp>

#include <cstdint>
#include <type_traits>
#include <utility>

namespace hashgraph {

namespace detail {
/// Lets `count_matches` see inside two tables.
struct Access {
  template <class Table>
  static auto& backend(Table& table) {
    return table.backend_;
  }
};
} // namespace detail

/// The calls that Table and DistributedTable share; not a type to name in a program.
/// `Backend` is detail::OneDevice or detail::AllRanks.
///
/// Work is ordered on `exec`, and a call waits for it only where it says so. On a DistributedTable
/// all but `size` and `options` are collective, and wait for their messages but not always for their last
/// kernel. Each rank brings its own queries, and gets its answers in their order.
template <class Backend, class MemorySpace>
class Queries {
  using Key = typename Backend::Key;
  using Value = typename Backend::Value;
  static_assert(detail::is_storable<Key>, "hashgraph: the key type must be trivially copyable.");
  static_assert(detail::is_storable<Value>, "hashgraph: the value type must be trivially copyable.");

public:
  /// The number of keys, with every copy, over all ranks.
  std::int64_t size() const { return backend_.size(); }

  Options const& options() const { return backend_.local.options; }

  /// Sets `found(i)` to whether `queries(i)` is stored.
  template <class Exec, class Keys, class Found>
  void contains(Exec const& exec, Keys const& queries, Found const& found, Workspace* workspace = nullptr) const {
    run("contains", exec, workspace, [&](auto const& ctx) {
      auto const keys = detail::input_of<Key>(ctx, queries);
      backend_.answer_counts(ctx, keys, detail::FoundOutput{detail::output_of<bool>(ctx, found, keys.size)});
    });
  }

  /// Sets `counts(i)` to the copies of `queries(i)`. Throws if one does not fit the view's
  /// integer type, and waits if the table is large enough for that to happen.
  template <class Exec, class Keys, class Counts>
  void count(Exec const& exec, Keys const& queries, Counts const& counts, Workspace* workspace = nullptr) const {
    using Count = std::conditional_t<std::is_integral_v<detail::KeyOf<Counts>>, detail::KeyOf<Counts>, std::int64_t>;
    run("count", exec, workspace, [&](auto const& ctx) {
      auto const keys = detail::input_of<Key>(ctx, queries);
      detail::write_counts(ctx, backend_, keys, detail::output_of<Count>(ctx, counts, keys.size));
    });
  }

  /// The sum of the queries' counts, over all ranks. Waits.
  template <class Exec, class Keys, class = detail::IfView<Keys>>
  std::int64_t count_matches(Exec const& exec, Keys const& queries, Workspace* workspace = nullptr) const {
    return run("count_matches", exec, workspace, [&](auto const& ctx) {
      return detail::checked_total(backend_.sum_counts(ctx, detail::input_of<Key>(ctx, queries)));
    });
  }

  /// Sets `out(i)` to a value of `queries(i)`, the first under Options::stable, or to `missing`.
  template <class Exec, class Keys, class Values, class Missing = Value>
  void find(Exec const& exec, Keys const& queries, Values const& out, Missing const& missing,
            Workspace* workspace = nullptr) const {
    static_assert(detail::has_values<Value>, "hashgraph: find needs a table with values: Table<Key, Value>.");
    if constexpr (detail::has_values<Value>) {
      run("find", exec, workspace, [&](auto const& ctx) {
        auto const keys = detail::input_of<Key>(ctx, queries);
        backend_.find(ctx, keys, detail::output_of<Value>(ctx, out, keys.size), static_cast<Value>(missing));
      });
    }
  }

  /// All values of each query, in input order under Options::stable. Waits for their number.
  template <class Exec, class Keys>
  Retrieved<Value, MemorySpace> retrieve(Exec const& exec, Keys const& queries, Workspace* workspace = nullptr) const {
    static_assert(detail::has_values<Value>, "hashgraph: retrieve needs a table with values: Table<Key, Value>.");
    return run("retrieve", exec, workspace,
               [&](auto const& ctx) { return backend_.retrieve(ctx, detail::input_of<Key>(ctx, queries)); });
  }

  /// Calls `callback(std::int64_t query, Key const&, Value const&)` for each match, concurrently, in
  /// a kernel on the rank that stores it. Queries are numbered in rank order. Waits for their number.
  template <class Exec, class Keys, class Callback>
  void for_each_match(Exec const& exec, Keys const& queries, Callback const& callback,
                      Workspace* workspace = nullptr) const {
    static_assert(detail::has_values<Value>, "hashgraph: for_each_match needs a table with values: Table<Key, Value>.");
    run("for_each_match", exec, workspace,
        [&](auto const& ctx) { backend_.for_each_match(ctx, detail::input_of<Key>(ctx, queries), callback); });
  }

  /// Each key that this rank stores, once, with its count. Under Options::stable the ranks'
  /// results, one after another, are the same on any number of ranks. Waits for their number.
  template <class Exec>
  Distinct<Key, MemorySpace> distinct(Exec const& exec, Workspace* workspace = nullptr) const {
    return run("distinct", exec, workspace,
               [&](auto const& ctx) { return detail::distinct_keys(ctx, backend_.local); });
  }

  /// Like `distinct`, with each key's values combined by `Value operation(Value, Value)`. That must be
  /// associative and commutative, except under Options::stable, which folds from the left in input order.
  template <class Exec, class Operation>
  Reduced<Key, Value, MemorySpace> reduce_by_key(Exec const& exec, Operation const& operation,
                                                 Workspace* workspace = nullptr) const {
    static_assert(detail::has_values<Value>, "hashgraph: reduce_by_key needs a table with values: Table<Key, Value>.");
    return run("reduce_by_key", exec, workspace,
               [&](auto const& ctx) { return detail::reduce_values(ctx, backend_.local, operation); });
  }

protected:
  Queries() = default;
  explicit Queries(Backend backend) : backend_(std::move(backend)) {}

  template <class Exec, class Body>
  auto run(char const* call, Exec const& exec, Workspace* workspace, Body const& body) const {
    return backend_.run(call, [&] { return body(detail::make_context<MemorySpace>(exec, options(), workspace)); });
  }

  Backend backend_{};

  friend detail::Access;
};

/// The paper's query: the number of pairs of equal keys, one from each table, over all ranks.
/// It takes linear time. Distributed tables must come from `build_aligned`. Waits.
template <class Exec, class Backend, class OtherBackend, class MemorySpace>
std::int64_t count_matches(Exec const& exec, Queries<Backend, MemorySpace> const& table,
                           Queries<OtherBackend, MemorySpace> const& other) {
  static_assert(std::is_same_v<typename Backend::KeysOnly, typename OtherBackend::KeysOnly>,
                "hashgraph: both tables must be of one class, with the same Key, Hash and Equal.");
  auto const& backend = detail::Access::backend(table);
  return backend.run("count_matches of two tables", [&] {
    auto const ctx = detail::make_context<MemorySpace>(exec, table.options(), nullptr);
    return detail::checked_total(backend.intersect(ctx, detail::Access::backend(other)));
  });
}

} // namespace hashgraph
