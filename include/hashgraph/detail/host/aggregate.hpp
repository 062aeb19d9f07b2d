// Folding the values of each key on CPUs, in memory that follows the number of different keys.
#pragma once

#include <hashgraph/detail/host/group.hpp>
#include <hashgraph/detail/host/tally.hpp>

#include <cmath>
#include <type_traits>
#include <utility>

namespace hashgraph::detail::host {

/// Rows grouped into pieces of so few different keys that a tally of each stays in the cache.
template <class Key, class Value>
struct TallyPieces {
  Rows<Key, Value> rows;
  Array<Index> starts;
  Index capacity; ///< For `tally_pieces`.

  /// For up to `size` rows at a time, out of `expected` different keys.
  template <class Ctx>
  TallyPieces(Ctx const& ctx, Index size, Index expected) {
    constexpr Index keys_a_piece = 2048;
    constexpr Index max_pieces = 2048;
    Index const asked = ctx.options.local_bins;
    Index const pieces = asked != 0 ? asked : min(max(expected / keys_a_piece, 8 * workers_for(ctx, size)), max_pieces);
    rows = ctx.template allocate_rows<Key, Value>("hashgraph::tally::grouped", size);
    starts = ctx.template allocate<Index>("hashgraph::tally::pieces", pieces + 1);
    capacity = expected / pieces + 6 * static_cast<Index>(std::sqrt(expected / pieces)) + 16;
  }

  template <class Ctx, class Hasher>
  void fill(Ctx const& ctx, Hasher const& hasher, Rows<Key const, Value const> input) const {
    BucketOf<Hasher> const piece_of{hasher, {starts.size - 1}};
    group(ctx, std::exchange(input, {}), piece_of,
          Groups<Key, Value>{rows.ref(), starts.size - 1, as_offsets(starts.data)});
    ctx.fence();
  }
};

/// Folds from the left.
template <class Ctx, class Folding, class Key, class Value, class Result>
void fold_in_pieces(Ctx const& ctx, Folding const& folding, Rows<Key const, Value const> input, Index expected,
                    AllocateRows<Key, Result> allocate) {
  Index const size = input.size();
  Index const batches = fold_batches(size, ctx.options, expected, max(two_to(20), two_to(16) * workers_for(ctx, size)));
  Lists<Key, Result> lists;
  {
    TallyPieces<Key, Value> pieces(ctx, divide_up(size, batches), expected);
    for_each_batch(ctx, size, batches, [&](Ctx const& batch_ctx, Index begin, Index end) {
      auto batch = input.slice(begin, end);
      if (end == size) input = {};
      pieces.fill(batch_ctx, folding.hasher, std::move(batch));
      lists = tally_pieces(batch_ctx, folding, lists, pieces.rows.as_const().ref(), pieces.starts, pieces.capacity);
    });
  }
  join_lists(ctx, lists, allocate);
}

template <class Ctx, class Folding, class Key, class Value, class Result>
bool try_fold(Ctx const& ctx, Folding const& folding, Rows<Key const, Value const>& input, Index expected,
              AllocateRows<Key, Result> allocate) {
  constexpr Index cached_keys = 49000; // with the margin below, few enough for slots of 16 bits
  Index const size = input.size();
  Index const workers = workers_for(ctx, size);
  bool const in_any_order = !ctx.options.stable || std::is_same_v<decltype(folding.operation), AddCopies>;
  ctx.fence();
  if (expected > cached_keys || (workers > 1 && (!in_any_order || expected * workers > size))) {
    fold_in_pieces(ctx, folding, std::exchange(input, {}), expected, allocate);
    return true;
  }
  // All the different keys fit in the cache, so each worker tallies its share as it lies.
  auto const shares = ctx.template allocate<Index>("hashgraph::tally::shares", workers + 1);
  for (Index worker = 0; worker <= workers; ++worker) shares.data[worker] = part_begin(size, workers, worker);
  // A sample may miss a few keys altogether.
  Index capacity = expected + min(size / 64, two_to(14)) + 16;
  auto const lists = tally_pieces(ctx, folding, Lists<Key, Result>{}, input.ref(), shares, capacity);
  auto const join = [&](AllocateRows<Key, Result> to) { join_lists(ctx, lists, to); };
  if (workers == 1) {
    join(allocate);
  } else {
    fold_in_pieces(ctx, folding, produced<Key, Result>(ctx, "hashgraph::tally::shares", join), capacity, allocate);
  }
  return true;
}

} // namespace hashgraph::detail::host
