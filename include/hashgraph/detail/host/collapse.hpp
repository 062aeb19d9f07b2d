// Collapsing on CPUs: each key lies in one piece, so one worker counts its copies, one places it, and one fills its
// run.
#pragma once

#include <hashgraph/detail/host/aggregate.hpp>
#include <hashgraph/detail/host/probe.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace hashgraph::detail::host {

template <class Value, class Ctx, class Storage, class Key>
Estimate<Key> estimate_distinct(Ctx const& ctx, Storage const& table, Array<Key const> const& keys, BucketMap map) {
  // Among 6 √n keys, each further copy of every key makes about 18 repeats. A small table of few needs no estimate.
  if (keys.size >= 512 && keys.size <= two_to(15) &&
      repeats_among(static_cast<Index>(6 * std::sqrt(keys.size)), table.local_hasher(), keys) < 24)
    return {keys.size, keys.size, map};
  // Counting so few keys takes less than a sample would, and stops as soon as they are too many to collapse.
  if (keys.size <= 4096) {
    auto const counted = tally_shares<Index>(ctx, table.folding(AddCopies{}), Rows<Key const, NoValue const>{keys, {}},
                                             1, most_to_collapse(keys.size), true);
    Index const distinct = counted.size != 0 ? counted.size : keys.size;
    return {distinct, distinct, map, {}, counted};
  }
  return estimate_by_sample<Key>(ctx, keys.size, map, [&](Sampler sampler) {
    return sample<Value>(ctx, keys, BucketOf<typename Storage::LocalHasher>{table.local_hasher(), map}, sampler);
  });
}

template <class Ctx, class Storage, class Key, class Weight>
KeyLists<Key, Index> count_keys(Ctx ctx, Storage const& table, Rows<Key const, Weight const> input,
                                Estimate<Key> estimate) {
  if (!has_values<Weight> && estimate.counted.size != 0) return estimate.counted;
  ctx.options.query_batch = 0; // which means nothing to a build
  return fold<Index>(ctx, table.folding(AddCopies{}), std::move(input), std::move(estimate));
}

template <class Ctx, class Storage, class Key, class Value>
Tallied<Key, Value> tally(Ctx const& ctx, Storage const& table, Rows<Key const, Value const> input,
                          Estimate<Key> const& estimate) {
  TallyPieces<Key, Value, typename Storage::LocalHasher> pieces(ctx, table.local_hasher(), input.size(), estimate);
  pieces.fill(ctx, std::move(input));
  KeyLists<Key, Index> counted = estimate.counted;
  if (counted.size == 0) pieces.tally(ctx, table.folding(AddCopies{}), static_cast<NoValue const*>(nullptr), counted);
  return {counted, pieces.rows, pieces.starts};
}

/// The same keys, in lists for the pieces of a build.
template <class Ctx, class Hasher, class Key>
KeyLists<Key, Index> in_pieces(Ctx const& ctx, Hasher const& hasher, KeyLists<Key, Index> counted) {
  if (counted.spans.size != 0) return counted;
  TallyPieces<Key, Index, Hasher> grouped(ctx, hasher, counted.size, {counted.size, counted.size});
  grouped.fill(ctx, std::move(counted.rows));
  Index const* const starts = grouped.starts.data;
  auto const spans = ctx.template allocate<Match>("hashgraph::tally::spans", grouped.pieces.count());
  for (Index piece = 0; piece < spans.size; ++piece)
    spans.data[piece] = {starts[piece], starts[piece + 1] - starts[piece]};
  return {grouped.rows, counted.size, spans, grouped.pieces.of_key.map};
}

/// The buckets of `map` that the keys of a piece may fall into. The first may also be the last of the piece before.
template <class Word, class Key>
Match buckets_of_piece(KeyLists<Key, Index> const& lists, Index piece, BucketMap map) {
  auto const first_hash = [&](Index of) {
    auto const range = static_cast<std::uint64_t>(lists.map.buckets);
    auto const bucket = min(static_cast<std::uint64_t>(of) << lists.shift, range);
    // That past the last piece wraps around to 0.
    return static_cast<Word>(((bucket << 32U) + range - 1) / range << (8 * sizeof(Word) - 32));
  };
  auto const first = piece == 0 ? 0 : static_cast<Index>(map(static_cast<Word>(first_hash(piece) - 1)));
  auto const end = piece + 1 == lists.spans.size
                       ? map.buckets
                       : static_cast<Index>(map(static_cast<Word>(first_hash(piece + 1) - 1))) + 1;
  return {first, end - first};
}

/// The pieces are in the order of their hashes, so each list is sorted by itself, straight into the graph.
template <class Ctx, class Hasher, class Key, class Value>
void place_counted(Ctx const& ctx, Hasher const& hasher, KeyLists<Key, Index> counted, Graph<Key, Value>& graph) {
  using Word = typename Hasher::Word;
  KeyLists<Key, Index> const lists = in_pieces(ctx, hasher, std::move(counted));
  Index const pieces = lists.spans.size;
  Index const workers = min(workers_for(ctx, lists.size), pieces);
  graph.offsets = ctx.allocate_offsets("hashgraph::table::offsets", graph.map.buckets + 1, lists.size, Lifetime::table);
  graph.runs = ctx.allocate_offsets("hashgraph::table::runs", lists.size + 1, graph.size, Lifetime::table);
  Index longest = 0;
  Index widest = 0;
  for (Index piece = 0; piece < pieces; ++piece) {
    longest = max(longest, lists.spans.data[piece].count);
    widest = max(widest, buckets_of_piece<Word>(lists, piece, graph.map).count);
  }
  longest = padded<char>(longest);
  widest = padded<char>(widest);
  // For each worker: where it starts in the keys and in the runs, a list's counts in their new order, and its offsets.
  Index const apart = 8 + longest + widest;
  auto const room = ctx.template allocate<Index>("hashgraph::collapse::counts", (workers + 1) * apart);
  auto const labels = ctx.template allocate<std::uint32_t>("hashgraph::build::buckets", workers * (longest + widest));
  auto const before = [&](Index worker) { return reinterpret_cast<Match*>(room.data + worker * apart); };
  for_each_share(ctx, "hashgraph::collapse::sum", workers, pieces, [&](Index worker, Index begin, Index end) {
    Match total;
    for (Match const* span = lists.spans.data + begin; span != lists.spans.data + end; ++span) {
      Index const* const counts = lists.rows.values.data + span->first;
      total = {total.first + span->count, std::accumulate(counts, counts + span->count, total.count)};
    }
    *before(worker + 1) = total;
  });
  ctx.fence();
  *before(0) = {};
  for (Index worker = 1; worker < workers; ++worker)
    *before(worker) = {before(worker)->first + before(worker - 1)->first,
                       before(worker)->count + before(worker - 1)->count};

  for_each_share(ctx, "hashgraph::collapse::place", workers, pieces, [&](Index worker, Index begin, Index end) {
    auto [entry, position] = *before(worker);
    Index* const counts = room.data + worker * apart + 8;
    OffsetsRef const starts{counts + longest, graph.offsets.ref.wide};
    std::uint32_t* const mine = labels.data + worker * (longest + widest);
    PieceSorter<Key, Index, Hasher> const sort{
        {hasher, graph.map}, mine, reinterpret_cast<std::uint16_t*>(mine + longest)};
    for (Index piece = begin; piece < end; ++piece) {
      Match const span = lists.spans.data[piece];
      Match const buckets = buckets_of_piece<Word>(lists, piece, graph.map);
      sort(lists.rows.ref().from(span.first), span.count, buckets, {graph.keys.data + entry, counts}, entry, starts,
           false);
      Index const shared = piece == 0 ? 0 : 1;
      std::copy(static_cast<char*>(starts.address(shared)), static_cast<char*>(starts.address(buckets.count)),
                static_cast<char*>(graph.offsets.ref.address(buckets.first + shared)));
      OffsetsRef const runs = graph.runs.ref;
      for (Index i = 0; i < span.count; position += counts[i++]) runs.set(entry + i, position);
      entry += span.count;
    }
  });
  ctx.fence();
  graph.offsets.ref.set(graph.map.buckets, lists.size);
  graph.runs.ref.set(lists.size, graph.size);
}

template <class Value>
struct AppendToRun {
  static constexpr Reads reads = Reads::position;
  Value const* from;
  Value* to;
  Index* cursors;

  void operator()(Index i, Match entry) const { store(to, cursors[entry.first]++, from[i]); }
};

template <class Ctx, class Lookup, class Key, class Value>
void fill_runs(Ctx const& ctx, Lookup const& entry_of, Tallied<Key, Value> tallied, Graph<Key, Value> const& graph) {
  auto const cursors = ctx.template allocate<Index>("hashgraph::collapse::cursors", graph.keys.size);
  for_each(
      ctx, "hashgraph::collapse::cursors", cursors.size,
      [&](Index entry) { cursors.data[entry] = graph.runs.ref[entry]; }, light_grain);
  Index const pieces = tallied.pieces.size - 1;
  Index const workers = min(workers_for(ctx, graph.size), pieces);
  Index const* const starts = tallied.pieces.data;
  for_each(ctx, "hashgraph::collapse::place_values", workers, [&](Index worker) {
    auto const start = [&](Index w) { return starts[first_piece(starts, pieces, workers, w)]; };
    probe_range(entry_of, tallied.rows.keys.data, Order::sorted, {start(worker), start(worker + 1)},
                AppendToRun<Value>{tallied.rows.values.data, graph.values.data, cursors.data});
  });
  ctx.fence();
}

} // namespace hashgraph::detail::host
