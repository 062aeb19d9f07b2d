// Joins, written once for one device and for many ranks.
#pragma once

#include <hashgraph/detail/base/views.hpp>
#include <hashgraph/detail/local/one_device.hpp>

namespace hashgraph::detail {

enum class JoinKind { inner, left, full };

inline char const* name_of(JoinKind kind) {
  return kind == JoinKind::inner ? "inner_join" : kind == JoinKind::left ? "left_join" : "full_join";
}

template <class Keys>
using KeyOf = typename Keys::non_const_value_type;

/// One side of a join, and the number of its first row.
template <class Key>
struct JoinSide {
  Array<Key const> keys;
  Index first_row = 0;
};

/// The output rows of each left row, and then of each right row that has no partner.
struct PairsOf {
  OffsetsRef partners;
  Index left_rows;
  Index at_least;
  bool const* right_matched;

  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index row) const {
    if (row < left_rows) return max(partners.length(row), at_least);
    return right_matched[row - left_rows] ? 0 : 1;
  }
};

template <class Ctx, class Key, class Space>
Joined<Space> pair_rows(Ctx const& ctx, JoinKind kind, JoinSide<Key> const& left, JoinSide<Key> const& right,
                        Retrieved<Index, Space> const& found, Array<bool> const& right_matched) {
  PairsOf const pairs_of{as_offsets(found.offsets.data()), left.keys.size, kind == JoinKind::inner ? 0 : 1,
                         right_matched.data};
  Index const rows = left.keys.size + right_matched.size;
  Starts const starts = starts_of(ctx, "hashgraph::join::starts", rows, pairs_of);
  Index const total = starts.total;

  // An inner join's right column is the retrieved values as they are.
  bool const copies = kind != JoinKind::inner;
  Joined<Space> joined{allocate_view<Index, Space>("hashgraph::join::left", total), found.values};
  if (copies) joined.right = allocate_view<Index, Space>("hashgraph::join::right", total);
  Index* const left_out = joined.left.data();
  Index* const right_out = joined.right.data();
  Index const* const partner = found.values.data();
  Index const first_left = left.first_row;
  Index const first_right = right.first_row;
  for_each_span(
      ctx, "hashgraph::join::pair", starts.ref(), rows, total,
      KOKKOS_LAMBDA(Index row, Index from, Index to, Index start) {
        if (row >= pairs_of.left_rows) {
          left_out[start] = -1;
          right_out[start] = first_right + row - pairs_of.left_rows;
          return;
        }
        bool const matched = pairs_of.partners.length(row) != 0;
        for (Index k = from; k < to; ++k) {
          left_out[start + k] = first_left + row;
          if (copies) right_out[start + k] = matched ? partner[pairs_of.partners[row] + k] : -1;
        }
      });
  return joined;
}

/// `table_of(empty storage, rows)` builds a table, on one device or across ranks.
template <class Ctx, class Key, class Hash, class Equal, class TableOf>
Joined<typename Ctx::memory_space> join_rows(Ctx const& ctx, JoinKind kind, JoinSide<Key> const& left,
                                             JoinSide<Key> const& right, Hash const& hash, Equal const& equal,
                                             TableOf const& table_of) {
  Region const region("hashgraph::join");
  Storage<Key, Index, Hash, Equal> const empty{ctx.options, {hash}, equal, nullptr};
  auto rows = row_numbers(ctx, right.keys.size, right.first_row);
  auto const found =
      table_of(empty, Rows<Key const, Index const>{right.keys, std::move(rows)}).retrieve(ctx, left.keys);
  auto const matched =
      ctx.template allocate<bool>("hashgraph::join::matched", kind == JoinKind::full ? right.keys.size : 0);
  if (kind == JoinKind::full) {
    table_of(empty.empty_alike(), Rows<Key const, NoValue const>{left.keys, {}})
        .answer_counts(ctx, right.keys, FoundOutput{{matched.data, 1}});
  }
  return pair_rows(ctx, kind, left, right, found, matched);
}

template <class Exec, class Left, class Right, class Hash, class Equal>
auto join(JoinKind kind, Exec const& exec, Left const& left, Right const& right, Options const& options,
          Workspace* workspace, Hash const& hash, Equal const& equal) {
  using Key = KeyOf<Left>;
  return run_named(name_of(kind), [&] {
    auto const ctx = make_context<typename Exec::memory_space>(exec, options, workspace);
    JoinSide<Key> const left_side{input_of<Key>(ctx, left)};
    return join_rows(ctx, kind, left_side, {input_of<Key>(ctx, right)}, hash, equal, [&](auto table, auto rows) {
      build_locally(ctx, table, std::move(rows));
      return OneDevice<decltype(table)>{table};
    });
  });
}

} // namespace hashgraph::detail
