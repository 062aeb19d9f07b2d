// Grouping in teams, for any number of bins: passes over the label's digits, highest first.
#pragma once

#include <hashgraph/detail/team_split.hpp>

#include <utility>
#include <vector>

namespace hashgraph::detail {

/// The bits that each pass takes. The last takes as many as leave its pieces small enough for scratch.
template <class Key, class Value>
std::vector<int> digit_widths(Index size, Index bins, Index scratch_bytes, Index wanted_pieces) {
  // A tile should hold several items of each digit, or its writes are no longer coalesced.
  int const tiled_bits = max(1, min(9, log2_down(scratch_bytes / 48)));
  int const piece_bits = max(1, log2_down(scratch_bytes / 18));
  int const bits = log2_up(bins);
  if (bits <= tiled_bits) return {bits};

  auto const fits = [&](int last_bits) {
    double const expected = static_cast<double>(size) / static_cast<double>(bins) * (1 << last_bits);
    return expected <= 0.8 * Tile<Key, Value>::shape_for(scratch_bytes, 1 << last_bits, false).capacity;
  };
  int last = min(bits, piece_bits);
  if (wanted_pieces != 0) {
    last = max(0, min(last, bits - log2_up(wanted_pieces)));
  } else {
    while (last > 0 && !fits(last)) --last;
  }
  int const rest = bits - last;
  Index const passes = divide_up(rest, tiled_bits);
  std::vector<int> widths;
  for (Index pass = 0; pass < passes; ++pass) {
    widths.push_back(static_cast<int>(part_begin(rest, passes, pass + 1) - part_begin(rest, passes, pass)));
  }
  if (last != 0) widths.push_back(last);
  return widths;
}

template <class Ctx, class Key, class Value, class Label>
void group_in_teams(Ctx const& ctx, Input<Key, Value> input, Label label, Index bins, Items<Key, Value> out,
                    Offsets starts) {
  Index const size = input.size();
  auto const widths = digit_widths<Key, Value>(size, bins, scratch_limit(ctx), ctx.options.local_bins);
  auto coarse = ctx.allocate_offsets("hashgraph::group::segments", 2, size);
  for_each(ctx, "hashgraph::group::open", 1, SetOffset{coarse.at, 0, 0});
  for_each(ctx, "hashgraph::group::open", 1, SetOffset{coarse.at, 1, size});

  Columns<Key, Value> spare;
  Items<Key const, Value const> in = input.items();
  int shift = log2_up(bins);
  auto passes_left = widths.size();
  for (int const width : widths) {
    shift -= width;
    --passes_left;
    // The passes alternate between two arrays, so that the last one writes `out`.
    bool const to_spare = passes_left % 2 == 1;
    if (to_spare && spare.size() == 0)
      spare = ctx.template allocate_columns<Key, Value>("hashgraph::group::spare", size);
    Items<Key, Value> const to = to_spare ? spare.items() : out;
    Index const segments = divide_up(bins, two_to(shift));
    auto fine = passes_left == 0 ? OffsetBuffer{{}, starts, bins + 1}
                                 : ctx.allocate_offsets("hashgraph::group::segments", segments + 1, size);
    SplitPlan const plan{size, coarse.at, coarse.size - 1, fine.at, segments, 1 << width, shift, ctx.options.stable};
    split_segments(ctx, Split<Key, Value, Label>{plan, in, to, label});
    input = {};
    in = {to.keys, to.values};
    coarse = std::move(fine);
  }
}

} // namespace hashgraph::detail
