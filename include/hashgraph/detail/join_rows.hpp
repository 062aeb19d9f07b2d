// Joins, written once for one device and for many ranks.
#pragma once

#include <hashgraph/detail/arguments.hpp>
#include <hashgraph/detail/build.hpp>
#include <hashgraph/detail/local_queries.hpp>

namespace hashgraph::detail {

enum class JoinKind { inner, left, full };

template <class Keys>
using KeyOf = typename Keys::non_const_value_type;

/// One side of a join, and the number of its first row.
template <class Key>
struct JoinSide {
  Buffer<Key const> keys;
  Index first_row = 0;
};

/// The output rows of each left row, and then of each right row that has no partner.
struct RowsOf {
  Offsets partners;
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
                        Retrieved<Index, Space> const& found, Buffer<bool> const& right_matched) {
  RowsOf const rows_of{as_offsets(found.offsets.data()), left.keys.size, kind == JoinKind::inner ? 0 : 1,
                       right_matched.data};
  Index const rows = left.keys.size + right_matched.size;
  auto const starts = ctx.template allocate<Index>("hashgraph::join::starts", rows + 1);
  scan(ctx, "hashgraph::join::scan", rows, rows_of, as_offsets(starts.data));
  Index const total = ctx.read(as_offsets(starts.data), rows);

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
      ctx, "hashgraph::join::pair", as_offsets(starts.data), rows, total,
      KOKKOS_LAMBDA(Index row, Index from, Index to, Index start) {
        if (row >= rows_of.left_rows) {
          left_out[start] = -1;
          right_out[start] = first_right + row - rows_of.left_rows;
          return;
        }
        bool const matched = rows_of.partners.length(row) != 0;
        for (Index k = from; k < to; ++k) {
          left_out[start + k] = first_left + row;
          if (copies) right_out[start + k] = matched ? partner[rows_of.partners[row] + k] : -1;
        }
      });
  return joined;
}

/// `table_of(input)` builds a table, on one device or across ranks.
template <class Ctx, class Key, class TableOf>
Joined<typename Ctx::memory_space> join_rows(Ctx const& ctx, JoinKind kind, JoinSide<Key> const& left,
                                             JoinSide<Key> const& right, TableOf const& table_of) {
  Region const region("hashgraph::join");
  auto rows = row_numbers<Index>(ctx, right.keys.size, right.first_row);
  auto const found = retrieve_values(ctx, table_of(Input<Key, Index>{right.keys, std::move(rows)}), left.keys);
  Buffer<bool> right_matched;
  if (kind == JoinKind::full) {
    right_matched = ctx.template allocate<bool>("hashgraph::join::matched", right.keys.size);
    answer_counts(ctx, table_of(Input<Key, NoValue>{left.keys, {}}), right.keys, FoundOutput{{right_matched.data, 1}});
  }
  return pair_rows(ctx, kind, left, right, found, right_matched);
}

template <class Hash, class Equal>
struct JoinSettings {
  char const* call;
  JoinKind kind;
  Options options;
  Workspace* workspace;
  Hash hash;
  Equal equal;

  template <class Key, class Value>
  Storage<Key, Value, Hash, Equal> empty_table(Input<Key, Value> const& /*input*/) const {
    return {options, {hash}, equal, nullptr};
  }
};

template <class Hash, class Equal, class Exec, class Left, class Right>
Joined<typename Exec::memory_space> join(Exec const& exec, Left const& left, Right const& right,
                                         JoinSettings<Hash, Equal> const& settings) {
  using Key = KeyOf<Left>;
  Joined<typename Exec::memory_space> joined;
  run_named(settings.call, [&] {
    auto const ctx = make_context<typename Exec::memory_space>(exec, settings.options, settings.workspace);
    joined = join_rows(ctx, settings.kind, JoinSide<Key>{input_of<Key>(ctx, left)},
                       JoinSide<Key>{input_of<Key>(ctx, right)}, [&](auto input) {
                         auto table = settings.empty_table(input);
                         build(ctx, table, std::move(input));
                         return table;
                       });
  });
  return joined;
}

} // namespace hashgraph::detail
