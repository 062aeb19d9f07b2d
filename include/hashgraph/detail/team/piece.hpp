// The last pass of the team path's grouping: a team sorts a whole segment, a piece, into its bins in scratch.
#pragma once

#include <hashgraph/detail/base/atomics.hpp>
#include <hashgraph/detail/base/scan.hpp>
#include <hashgraph/detail/team/split.hpp>

namespace hashgraph::detail::team {

/// Reads all of a piece before it writes any, so `in` may be `out`.
template <int Most, class Key, class Value, class Label>
struct SortPiece {
  Move<Key, Value> move;
  Digit<Label> digit;
  Segments pieces;
  bool stable;
  int capacity;
  int long_bin;
  unsigned char* flags; ///< Of each piece: whether it exceeds the capacity, or a bin of it `long_bin`.

  KOKKOS_FORCEINLINE_FUNCTION int scratch_bytes() const {
    return Counters::bytes(digit.radix()) + capacity * stage_bytes<Key, Value>;
  }

  template <class Team>
  HASHGRAPH_TEAM_KERNEL void operator()(Team const& team) const {
    Index const piece = team.league_rank();
    Index const first = pieces.start(piece);
    Index const length = pieces.start(piece + 1) - first; // `length` would load the start again
    if (team.team_rank() == 0) {
      flags[piece] = length > capacity ? 1 : 0;
      if (piece == 0) pieces.starts.set(pieces.bins, pieces.size);
    }
    if (length > capacity) return;

    int const size = static_cast<int>(length);
    int const bins = static_cast<int>(min<Index>(digit.radix(), pieces.bins - (piece << digit.bits)));
    char* const scratch = team_scratch(team, scratch_bytes());
    Counters const counters(scratch, bins);
    char* const stage = scratch + Counters::bytes(digit.radix());
    auto const in = move.in.from(first);
    Hand<Most, Key> hand(team, size);
    hand.rank(team, in.keys, digit, digit.bits, stable, counters);
    int longest = 0;
    counters.scan(team, [&](int d, Quad const& starts, Quad const& counts) {
      for (int const count : counts.values) longest = max(longest, count);
      write_starts((piece << digit.bits) + d, bins - d, first, starts);
    });
    if (longest > long_bin) store_relaxed<unsigned char>(flags + piece, 1);

    hand.for_each([&](int k, int /*i*/) { hand.tickets[k] += counters[hand.digits[k]]; });
    hand.move(team, stage, in, move.out.from(first), [](int /*place*/) { return 0; });
  }

  /// A piece's first start keeps its value, so the team before may read it meanwhile.
  KOKKOS_FORCEINLINE_FUNCTION void write_starts(Index bin, int bins_left, Index first, Quad within) const {
    if (pieces.starts.wide || bins_left < 4) {
      for (int i = 0; i < 4; ++i) {
        if (i < bins_left) pieces.starts.set(bin + i, first + within.values[i]);
      }
      return;
    }
    for (int& start : within.values) start = static_cast<int>(static_cast<std::uint32_t>(first + start));
    *reinterpret_cast<Quad*>(static_cast<std::uint32_t*>(pieces.starts.data) + bin) = within;
  }
};

/// A piece has about as many items as its buckets, a power of two, and needs room for some more.
template <class Ctx, class Key, class Value>
inline constexpr int piece_items_a_thread = items_a_thread<Ctx, Key, Value>(9);

/// The most items in a piece of 2^bits bins.
template <class Key, class Value, class Ctx>
int piece_capacity(Ctx const& ctx, int bits) {
  Index const room = (scratch_limit(ctx) - Counters::bytes(1 << bits)) / stage_bytes<Key, Value>;
  return static_cast<int>(min<Index>(room, piece_items_a_thread<Ctx, Key, Value> * team_size(ctx)));
}

/// Splits what `SortPiece` left, in two passes by way of `spare`. Waits for the instance.
template <class Ctx, class Key, class Value, class Label>
void split_oversized(Ctx const& ctx, Move<Key, Value> const& move, Label const& label, Segments const& pieces,
                     int capacity, int split_bits, Rows<Key, Value>& spare) {
  int const second_bits = min(pieces.shift, split_bits);
  Segments segments = pieces;
  for (bool const is_first : {true, false}) {
    Chunks chunks = chunks_of(ctx, segments);
    auto const chunks_if_oversized = KOKKOS_LAMBDA(Index segment) {
      bool const fits = pieces.length(segment >> (pieces.shift - segments.shift)) <= capacity;
      return fits ? 0 : 1 + (segments.length(segment) >> chunks.length_bits);
    };
    Starts const firsts = starts_of(ctx, "hashgraph::group::first_chunks", segments.count(), chunks_if_oversized);
    chunks.firsts = firsts.array.data;
    chunks.count = firsts.total;
    if (chunks.count == 0) return;
    if (spare.size() == 0) spare = ctx.template allocate_rows<Key, Value>("hashgraph::group::spare", pieces.size);
    int const bits = is_first ? pieces.shift - second_bits : second_bits;
    split_segments(
        ctx, is_first ? Move<Key, Value>{move.in, spare.ref()} : Move<Key, Value>{spare.as_const().ref(), move.out},
        next_digit(label, segments, bits), chunks);
    segments = segments.refined(bits);
  }
}

/// Returns whether a bin may be longer than `long_bin`. Waits, unless there is too little for any surprise.
template <class Ctx, class Key, class Value, class Label>
bool sort_pieces(Ctx const& ctx, Move<Key, Value> const& move, Label const& label, Segments const& pieces,
                 Index long_bin, int split_bits, Rows<Key, Value>& spare) {
  int const capacity = piece_capacity<Key, Value>(ctx, pieces.shift);
  auto const flags = ctx.template allocate<unsigned char>("hashgraph::group::flags", pieces.count());
  using Kernel = SortPiece<piece_items_a_thread<Ctx, Key, Value>, Key, Value, Label>;
  auto const flagged_above = static_cast<int>(min<Index>(long_bin, capacity));
  Kernel const kernel{
      move, next_digit(label, pieces, pieces.shift), pieces, ctx.options.stable, capacity, flagged_above, flags.data};
  for_each_team(ctx, "hashgraph::group::sort_pieces", pieces.count(), kernel.scratch_bytes(), kernel);
  if (pieces.size <= flagged_above) return false;
  if (sum(ctx, "hashgraph::group::check", flags.size, FlagAt{flags.data}) == 0) return false;
  if (pieces.size > capacity) split_oversized(ctx, move, label, pieces, capacity, split_bits, spare);
  return true;
}

} // namespace hashgraph::detail::team
