// One pass of the team path's grouping: splits every segment by the next digit of the label.
//
// A segment that fits in scratch is counted, scanned and placed there by one team. A larger one is
// cut into chunks, one for each team: they count, one scan orders all their counts, and they scatter.
// Neither way needs a global atomic.
#pragma once

#include <hashgraph/detail/team_tile.hpp>

namespace hashgraph::detail {

/// The segments that a pass reads, and the finer ones that it writes.
struct SplitPlan {
  Index size = 0;
  Offsets starts;
  Index segments = 0;
  Offsets new_starts;
  Index new_segments = 0;
  int radix = 0;
  int shift = 0;
  bool stable = false;

  KOKKOS_INLINE_FUNCTION void set_start(Index segment, int digit, Index start) const {
    Index const finer = segment * radix + digit;
    if (finer < new_segments) new_starts.set(finer, start);
  }
};

template <class Key, class Value, class Label>
struct Split : SplitPlan {
  Items<Key const, Value const> in;
  Items<Key, Value> out;
  Label label;

  KOKKOS_FORCEINLINE_FUNCTION int digit(Index i) const {
    return static_cast<int>(static_cast<Index>(label(in.keys[i], load(in.values, i))) >> shift & (radix - 1));
  }
};

template <class Key, class Value, class Label>
struct SplitInScratch {
  Split<Key, Value, Label> split;
  typename Tile<Key, Value>::Shape shape;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(Team const& team) const {
    Index const segment = team.league_rank();
    Index const first = split.starts[segment];
    if (split.starts.length(segment) > shape.capacity) return;
    int const size = static_cast<int>(split.starts.length(segment));
    Tile<Key, Value> const tile(team, shape);
    tile.rank(team, size, split.stable, [&](int i) { return split.digit(first + i); });
    team_step(team, split.radix, [&](int digit) { split.set_start(segment, digit, first + tile.starts[digit]); });
    tile.move(team, split.in, first, size, split.out, [&](int /*digit*/, int place) { return first + place; });
  }
};

/// The chunks of the segments that do not fit in scratch.
struct Chunks {
  Offsets starts;
  Index segments = 0;
  Index fits = 0;   ///< A segment of up to this many items has no chunks.
  Index length = 0; ///< Of a chunk.
  Index* first_chunk = nullptr;
  Index* counts = nullptr; ///< By segment, then digit, then chunk: the order of the output.

  KOKKOS_INLINE_FUNCTION Index count_for(Index items) const { return items > fits ? divide_up(items, length) : 0; }
  KOKKOS_INLINE_FUNCTION Index operator()(Index segment) const { return count_for(starts.length(segment)); }

  struct One {
    Index segment;
    Index number;   ///< Within its segment.
    Index siblings; ///< Chunks in its segment.
    Index begin;
    int size;
    Index* counts; ///< Its segment's.

    KOKKOS_INLINE_FUNCTION Index entry(int digit) const { return digit * siblings + number; }
  };

  KOKKOS_INLINE_FUNCTION One find(Index chunk, int radix) const {
    Index const segment = segment_of(first_chunk, segments, chunk);
    Index const number = chunk - first_chunk[segment];
    Index const begin = starts[segment] + number * length;
    int const size = static_cast<int>(min(length, starts[segment + 1] - begin));
    return {segment, number, (*this)(segment), begin, size, counts + first_chunk[segment] * radix};
  }
};

template <class Key, class Value, class Label>
struct CountChunk {
  Split<Key, Value, Label> split;
  Chunks chunks;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(Team const& team) const {
    auto const chunk = chunks.find(team.league_rank(), split.radix);
    auto* const counters = reinterpret_cast<int*>(team_scratch(team, split.radix * bytes_of<int>));
    team_step(team, split.radix, [&](int digit) { counters[digit] = 0; });
    team_step(team, chunk.size, [&](int i) { Kokkos::atomic_add(&counters[split.digit(chunk.begin + i)], 1); });
    // One entry late, to be scanned in place.
    team_step(team, split.radix, [&](int digit) { chunk.counts[chunk.entry(digit) + 1] = counters[digit]; });
  }
};

template <class Key, class Value, class Label>
struct ScatterChunk {
  Split<Key, Value, Label> split;
  Chunks chunks;
  typename Tile<Key, Value>::Shape shape;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(Team const& team) const {
    auto const chunk = chunks.find(team.league_rank(), split.radix);
    Tile<Key, Value> const tile(team, shape);
    team_step(team, split.radix, [&](int digit) {
      tile.cursors[digit] = split.starts[chunk.segment] + chunk.counts[chunk.entry(digit)] - chunk.counts[0];
      if (chunk.number == 0) split.set_start(chunk.segment, digit, tile.cursors[digit]);
    });
    for (int done = 0; done < chunk.size; done += shape.capacity) {
      Index const first = chunk.begin + done;
      int const size = min(shape.capacity, chunk.size - done);
      tile.rank(team, size, split.stable, [&](int i) { return split.digit(first + i); });
      tile.move(team, split.in, first, size, split.out,
                [&](int digit, int place) { return tile.cursors[digit] + place - tile.starts[digit]; });
      team_step(team, split.radix,
                [&](int digit) { tile.cursors[digit] += tile.starts[digit + 1] - tile.starts[digit]; });
    }
  }
};

/// Costs one host round trip, unless there is only one segment.
template <class Ctx, class Key, class Value, class Label>
void split_segments(Ctx const& ctx, Split<Key, Value, Label> const& split) {
  auto const whole = Tile<Key, Value>::shape_for(scratch_limit(ctx), split.radix, false);
  auto const tiled = Tile<Key, Value>::shape_for(scratch_limit(ctx), split.radix, true);
  for_each(ctx, "hashgraph::group::close", 1, SetOffset{split.new_starts, split.new_segments, split.size});
  for_each_team(ctx, "hashgraph::group::split_in_scratch", split.segments, whole.bytes(),
                SplitInScratch<Key, Value, Label>{split, whole});

  // Enough chunks to fill a GPU, and long enough that their counts are small beside their items.
  constexpr Index wanted_chunks = 2048;
  constexpr Index max_tiles = 32;
  Index const tiles = min(divide_up(split.size, wanted_chunks * tiled.capacity) + 1, max_tiles);
  auto const first_chunk = ctx.template allocate<Index>("hashgraph::group::first_chunk", split.segments + 1);
  Chunks chunks{split.starts, split.segments, whole.capacity, tiles * tiled.capacity, first_chunk.data};
  scan(ctx, "hashgraph::group::number_chunks", split.segments, chunks, as_offsets(first_chunk.data));
  Index const teams =
      split.segments == 1 ? chunks.count_for(split.size) : ctx.read(as_offsets(first_chunk.data), split.segments);
  if (teams == 0) return;

  auto const counts = ctx.template allocate<Index>("hashgraph::group::counts", teams * split.radix + 1);
  chunks.counts = counts.data;
  for_each_team(ctx, "hashgraph::group::count", teams, split.radix * bytes_of<int>,
                CountChunk<Key, Value, Label>{split, chunks});
  scan(ctx, "hashgraph::group::scan", counts.size - 1, StoredLengths{as_offsets(counts.data), 1},
       as_offsets(counts.data));
  for_each_team(ctx, "hashgraph::group::scatter", teams, tiled.bytes(),
                ScatterChunk<Key, Value, Label>{split, chunks, tiled});
}

} // namespace hashgraph::detail
