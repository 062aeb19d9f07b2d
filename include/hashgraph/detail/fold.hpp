// Folding runs of values. A long run is cut into blocks, whose results are folded as a tree, so threads share it.
#pragma once

#include <hashgraph/detail/launch.hpp>

namespace hashgraph::detail {

/// `Runs` has `length(run)`, `fold(run, from, to, Result*)` for a span that is not empty, and `combine(Result*,
/// Result)`.
template <class Runs>
struct Blocks {
  Runs runs;
  Index length;

  /// The blocks of a run after its first.
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index run) const { return (runs.length(run) - 1) / length; }

  template <class Result>
  KOKKOS_FORCEINLINE_FUNCTION void fold(Index run, Index number, Result* into) const {
    Index const from = number * length;
    runs.fold(run, from, from + min(length, runs.length(run) - from), into);
  }
};

/// Writes the fold of each run, none of which is empty. `from_left` is for an operation that is not associative.
/// Waits for the instance.
template <class Ctx, class Runs, class Result>
void fold_runs(Ctx const& ctx, Runs const& runs, Index size, bool from_left, Result* out) {
  constexpr Index fan_in = 32;
  Blocks<Runs> const blocks{runs, from_left ? max_index : 256};
  auto const block_starts = ctx.template allocate<Index>("hashgraph::fold::blocks", size + 1);
  Index* const starts = block_starts.data;
  scan(ctx, "hashgraph::fold::scan", size, blocks, as_offsets(starts));
  auto const partials = ctx.template allocate<Result>("hashgraph::fold::partials", ctx.read(as_offsets(starts), size));
  Result* const partial = partials.data;
  for_each(
      ctx, "hashgraph::fold::blocks", partials.size, KOKKOS_LAMBDA(Index i) {
        Index const run = segment_of(starts, size, i);
        blocks.fold(run, i - starts[run] + 1, partial + i);
      });
  for (Index stride = 1; stride < partials.size; stride *= fan_in) {
    for_each(
        ctx, "hashgraph::fold::partials", partials.size, KOKKOS_LAMBDA(Index i) {
          Index const run = segment_of(starts, size, i);
          if ((i - starts[run]) % (stride * fan_in) != 0) return;
          Index const end = min(i + stride * fan_in, starts[run + 1]);
          for (Index j = i + stride; j < end; j += stride) blocks.runs.combine(partial + i, partial[j]);
        });
  }
  for_each(
      ctx, "hashgraph::fold::runs", size, KOKKOS_LAMBDA(Index run) {
        blocks.fold(run, 0, out + run);
        if (starts[run] != starts[run + 1]) blocks.runs.combine(out + run, partial[starts[run]]);
      });
}

} // namespace hashgraph::detail
