// What becomes of a query's match: the sinks of `probe`.
#pragma once

#include <hashgraph/detail/launch.hpp>
#include <hashgraph/detail/lookup.hpp>

#include <limits>

namespace hashgraph::detail {

struct WriteFound {
  static constexpr bool reads_values = false;
  Strided<bool> out;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match match) const { out.set(i, match.count != 0); }
};

template <class Count>
struct WriteCount {
  static constexpr bool reads_values = false;
  static constexpr Index limit =
      sizeof(Count) >= sizeof(Index) ? max_index : static_cast<Index>(std::numeric_limits<Count>::max());
  Strided<Count> out;
  Index* largest_misfit; ///< Null where every count must fit.

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match match) const {
    if (match.count > limit) Kokkos::atomic_fetch_max(largest_misfit, match.count);
    out.set(i, static_cast<Count>(match.count));
  }
};

/// Counts in as few bits as the table's size allows.
struct WriteLength {
  static constexpr bool reads_values = false;
  Offsets out;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match match) const { out.set(i, match.count); }
};

template <class Lookup>
struct WriteValue {
  static constexpr bool reads_values = true;
  using Value = typename Lookup::Value;
  Lookup lookup;
  Strided<Value> out;
  Value missing;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match match) const {
    if (lookup.main.size == 0) return out.set(i, missing);
    // A miss reads the first value, and discards it.
    out.set(i, pick(match.count != 0, *lookup.values_at(match.first & -Index{match.count != 0}), missing));
  }
};

struct WriteMatch {
  static constexpr bool reads_values = false;
  Index* firsts;
  Index* counts;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match match) const {
    firsts[i] = match.first;
    counts[i] = match.count;
  }
};

/// Waits for the instance only if the table is large enough for a count not to fit.
template <class Ctx, class Backend, class Count>
void write_counts(Ctx const& ctx, Backend const& table, Buffer<typename Backend::Key const> const& queries,
                  Strided<Count> out) {
  constexpr Index limit = WriteCount<Count>::limit;
  auto const misfit = allocate_filled<Index>(ctx, "hashgraph::count::misfit", table.size() > limit ? 1 : 0, 0);
  answer_counts(ctx, table, queries, WriteCount<Count>{out, misfit.data});
  if (misfit.size == 0) return;
  if (Index const count = ctx.read(as_offsets(misfit.data), 0); count != 0) {
    fail("a count of ", count, " does not fit the output's type, whose greatest value is ", limit);
  }
}

inline Index checked_total(Index matches) {
  if (matches == max_index) fail("the number of matches does not fit in 63 bits");
  return matches;
}

} // namespace hashgraph::detail
