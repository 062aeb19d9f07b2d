#pragma once

#include <hashgraph/detail/layout/lookup.hpp>

#include <cstdint>

namespace hashgraph {

/// A table's look-ups, for use inside a kernel: capture it by value. It owns nothing, and is
/// valid while the table, or a copy of it, lives.
template <class Lookup>
class TableRef {
  using Key = typename Lookup::Key;
  using Value = typename Lookup::Value;

public:
  TableRef() = default;
  explicit TableRef(Lookup const& lookup) : lookup_(lookup) {}

  KOKKOS_INLINE_FUNCTION bool contains(Key const& key) const { return count(key) != 0; }

  KOKKOS_INLINE_FUNCTION std::int64_t count(Key const& key) const { return lookup_(key).count; }

  /// A value of the key, the first under Options::stable, or `missing`.
  KOKKOS_INLINE_FUNCTION Value find(Key const& key, Value const& missing) const {
    static_assert(detail::has_values<Value>, "hashgraph: find needs a table with values: Table<Key, Value>.");
    detail::Match const match = lookup_(key);
    if (match.count == 0) return missing;
    return *lookup_.values().at(match.first);
  }

  /// Calls `body(Value const&)` for each value of the key, in input order under Options::stable.
  template <class Body>
  KOKKOS_INLINE_FUNCTION void for_each(Key const& key, Body&& body) const {
    static_assert(detail::has_values<Value>, "hashgraph: for_each needs a table with values: Table<Key, Value>.");
    detail::Match const match = lookup_(key);
    if (match.count == 0) return;
    lookup_.for_each_value(match.first, 0, match.count,
                           [&](std::int64_t /*copy*/, Value const& value) { body(value); });
  }

private:
  Lookup lookup_{};
};

} // namespace hashgraph
