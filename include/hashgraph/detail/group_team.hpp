// Grouping in teams, for any number of bins: passes over the label's digits, highest first, until the
// segments are small enough to be sorted in scratch.
#pragma once

#include <hashgraph/detail/team_piece.hpp>

#include <cstdint>
#include <type_traits>
#include <utility>

namespace hashgraph::detail {

/// The label of a key that is its own, or a range of its bits.
struct KeyBits {
  int shift = 0;
  std::uint64_t mask = UINT64_MAX;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION Key operator()(Key key) const {
    return key >> shift & static_cast<Key>(mask);
  }
};

/// What a caller may add to a grouping.
struct GroupExtras {
  Row* places = nullptr;        ///< Gets where each item went. Such a grouping never waits.
  Index long_bin = max_index;   ///< The result says whether a bin may be longer.
  Buffer<Counter> first_counts; ///< From `count_first_digit`.
};

struct Passes {
  int split_bits = 0; ///< The most that one split takes.
  int splits = 0;
  int piece_bits = 0; ///< Those left for scratch.
  bool sorts_pieces = false;

  int bits_of(Segments const& segments, int splits_left) const {
    return static_cast<int>(divide_up(segments.shift - piece_bits, max(splits_left, 1)));
  }
};

/// A tile should hold a sector of each digit, or its writes are no longer coalesced. Half of one will do
/// for queries, whose second split would cost more than a build's.
template <class Ctx>
int most_split_bits(Ctx const& ctx, bool of_queries) {
  return log2_down(scratch_limit(ctx) / (of_queries ? 32 : 56));
}

template <class Key, class Value, class Ctx>
Passes plan_passes(Ctx const& ctx, Index size, Index bins, bool may_wait) {
  int const split_bits = most_split_bits(ctx, !may_wait);
  int const bits = log2_up(bins);
  auto const fits = [&](int piece_bits) {
    double const capacity = piece_capacity<Key, Value>(ctx, piece_bits);
    double const mean = static_cast<double>(size) / static_cast<double>(bins) * (1 << piece_bits);
    return static_cast<double>(size) <= capacity || mean <= 0.9 * capacity;
  };
  int piece_bits = may_wait ? min(min(bits, 2 * split_bits), log2_down(scratch_limit(ctx) / 8)) : 0;
  if (bits <= split_bits && !fits(bits)) {
    piece_bits = 0;
  } else if (ctx.options.local_bins != 0) {
    piece_bits = max(0, min(piece_bits, bits - log2_up(ctx.options.local_bins)));
  } else {
    while (piece_bits > 0 && !fits(piece_bits)) --piece_bits;
  }
  auto const splits = static_cast<int>(divide_up(bits - piece_bits, split_bits));
  return {split_bits, piece_bits == 0 ? max(splits, 1) : splits, piece_bits, piece_bits != 0};
}

/// The first step of grouping these keys with values of type `Value`, for a caller whose label does more on the way.
template <class Value, class Ctx, class Key, class Label>
Buffer<Counter> count_first_digit(Ctx const& ctx, Buffer<Key const> const& keys, Label const& label, Index bins) {
  Passes const passes = fits_stage<Key, Value> ? plan_passes<Key, Value>(ctx, keys.size, bins, true)
                                               : plan_passes<std::uint64_t, Index>(ctx, keys.size, bins, true);
  Segments const all{{}, bins, keys.size, log2_up(bins)};
  return count_chunks(ctx, keys.data, next_digit(label, all, passes.bits_of(all, passes.splits)), chunks_of(ctx, all));
}

struct FollowPlaces {
  Row* places;
  Row const* next;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { places[i] = next[places[i]]; }
};

template <class Ctx, class Key, class Value, class Label>
bool group_staged(Ctx const& ctx, Input<Key, Value> input, Label const& label, Index bins, Items<Key, Value> out,
                  Offsets starts, GroupExtras extras, bool may_wait) {
  Index const size = input.size();
  Passes const passes = plan_passes<Key, Value>(ctx, size, bins, may_wait);
  Segments segments{starts, bins, size, log2_up(bins)};
  // The splits alternate between two arrays, so that the last one writes `out`.
  auto spare = ctx.template allocate_columns<Key, Value>("hashgraph::group::spare", passes.splits > 1 ? size : 0);
  auto const out_keys =
      ctx.template allocate<Key>("hashgraph::group::spare", passes.splits > 2 && !out.keys ? size : 0);
  auto const next_places =
      ctx.template allocate<Row>("hashgraph::group::places", passes.splits > 1 && extras.places ? size : 0);
  if (out_keys.size != 0) out.keys = out_keys.data;
  Move<Key, Value> move{input.items(), out, extras.places};
  for (int left = passes.splits; left > 0; --left) {
    int const bits = passes.bits_of(segments, left);
    move.out = left % 2 == 0 ? spare.items() : out;
    split_segments(ctx, move, next_digit(label, segments, bits), chunks_of(ctx, segments),
                   std::exchange(extras.first_counts, {}));
    if (move.places != extras.places)
      for_each(ctx, "hashgraph::group::follow", size, FollowPlaces{extras.places, move.places});
    input = {};
    move = {{move.out.keys, move.out.values}, out, next_places.data};
    segments = segments.refined(bits);
  }
  if (!passes.sorts_pieces) return size > extras.long_bin;
  return sort_pieces(ctx, move, label, segments, extras.long_bin, passes.split_bits, spare);
}

template <class Key, class Label>
struct WriteProxy {
  Key const* keys;
  Label label;
  Items<std::uint64_t, Index> proxies;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const {
    proxies.keys[i] = label(keys[i]);
    proxies.values[i] = i;
  }
};

template <class Key, class Value>
struct FollowProxy {
  Move<Key, Value> move;
  Index const* rows;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index place) const {
    Index const row = rows[place];
    if (move.out.keys != nullptr) store(move.out.keys, place, move.in.keys[row]);
    store(move.out.values, place, load(move.in.values, row));
    if (move.places != nullptr) move.places[row] = static_cast<Row>(place);
  }
};

/// As `group`. Returns whether a bin may be longer than `extras.long_bin`. With `extras.places`, `out.keys` may be
/// null.
template <class Ctx, class Key, class Value, class Label>
bool group_in_teams(Ctx const& ctx, Input<Key, Value> input, Label const& label, Index bins, Items<Key, Value> out,
                    Offsets starts, GroupExtras extras = {}) {
  bool const may_wait = extras.places == nullptr;
  if constexpr (fits_stage<Key, Value>) {
    return group_staged(ctx, std::move(input), label, bins, out, starts, std::move(extras), may_wait);
  } else {
    // Labels and rows move in place of such large items, which then move once.
    Index const size = input.size();
    auto const proxies = ctx.template allocate_columns<std::uint64_t, Index>("hashgraph::group::proxies", size);
    auto const sorted = ctx.template allocate_columns<std::uint64_t, Index>("hashgraph::group::proxies", size);
    for_each(ctx, "hashgraph::group::label", size, WriteProxy<Key, Label>{input.keys.data, label, proxies.items()});
    Row* const places = std::exchange(extras.places, nullptr);
    bool const is_long =
        group_staged(ctx, proxies.as_const(), KeyBits{}, bins, sorted.items(), starts, std::move(extras), may_wait);
    for_each(ctx, "hashgraph::group::gather", size,
             FollowProxy<Key, Value>{{input.items(), out, places}, sorted.values.data});
    return is_long;
  }
  HASHGRAPH_UNREACHABLE;
}

} // namespace hashgraph::detail
