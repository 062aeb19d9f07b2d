// Grouping on CPUs: private histograms, one scan and one stable scatter. No atomics.
#pragma once

#include <hashgraph/detail/host/combiner.hpp>
#include <hashgraph/detail/host/histogram.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace hashgraph::detail::host {

template <class Labels, class Key, class Value>
void scatter_directly(Labels labels, Index begin, Index end, Index* cursors, RowsRef<Key, Value> out) {
  labels.in_blocks(false, begin, end, [&](RowsRef<Key const, Value const> in, Index size, std::uint32_t* block) {
    take_tickets(block, size, cursors, [&](Index i, std::uint32_t /*bin*/, Index position) {
      out.copy(position, in, i);
      if (Labels::become_places) block[i] = static_cast<Place>(position);
    });
  });
}

template <class Labels, class Key, class Value>
void scatter_combining(Labels labels, Index begin, Index end, Index bins, Index* cursors, Index* firsts,
                       Combiner<Key, Value>* combiners, RowsRef<Key, Value> out) {
  constexpr Index last = Combiner<Key, Value>::size - 1;
  std::copy_n(cursors, bins, firsts);
  labels.in_blocks(false, begin, end, [&](RowsRef<Key const, Value const> in, Index size, std::uint32_t* block) {
    HASHGRAPH_UNROLL_8
    for (Index i = 0; i < size; ++i) {
      std::uint32_t const bin = block[i];
      Index const position = cursors[bin]++;
      combiners[bin].ref().copy(position & last, in, i);
      if (Labels::become_places) block[i] = static_cast<Place>(position);
      if (__builtin_expect((position & last) == last, 0)) combiners[bin].write_window(out, firsts[bin], position + 1);
    }
  });
  for (Index bin = 0; bin < bins; ++bin)
    combiners[bin].write_part(out, max(cursors[bin] & ~last, firsts[bin]), cursors[bin]);
  cpu::finish_streaming();
}

/// `cursors` comes in as the result of `count_by_worker`.
template <class Ctx, class Labels, class Key, class Value>
void scatter(Ctx const& ctx, Labels const& labels, Index size, Array<Index> const& cursors,
             Groups<Key, Value> const& groups) {
  Index const bins = groups.bins;
  RowsRef<Key, Value> const out = groups.rows;
  using Lines = Combiner<Key, Value>;
  Index const workers = workers_for(ctx, size);
  Index const row = padded<Index>(bins);
  // The counts become first positions: bin by bin, and by worker within a bin.
  for_each(ctx, "hashgraph::group::scan", 1, [&](Index /*once*/) {
    Index position = 0;
    for (Index bin = 0; bin < bins; ++bin) {
      groups.starts.set(bin, position);
      for (Index worker = 0; worker < workers; ++worker)
        position += std::exchange(cursors.data[worker * row + bin], position);
    }
    groups.starts.set(bins, position);
  });

  // A few output streams are the hardware prefetcher's job, and a small output is best left in the cache.
  constexpr Index few_streams = 16;
  constexpr Index small_output = two_to(22);
  bool const combine = Lines::possible && bins > few_streams && size * item_bytes<Key, Value> > small_output &&
                       size > workers * bins * Lines::size;
  auto const combiners = ctx.template allocate<Lines>("hashgraph::group::combiners", combine ? workers * bins : 0);
  auto const firsts = ctx.template allocate<Index>("hashgraph::group::firsts", combine ? workers * row : 0);

  for_each_share(ctx, "hashgraph::group::scatter", workers, size, [&](Index worker, Index begin, Index end) {
    Index* const mine = cursors.data + worker * row;
    if constexpr (Lines::possible) {
      if (combine)
        return scatter_combining(labels, begin, end, bins, mine, firsts.data + worker * row,
                                 combiners.data + worker * bins, out);
    }
    scatter_directly(labels, begin, end, mine, out);
  });
}

template <class Ctx, class Key, class Value, class Label>
void group(Ctx const& ctx, Rows<Key const, Value const> input, Label const& label, Groups<Key, Value> const& groups,
           Array<Index> const& bin_counts = {}) {
  // Only the hash of a short key is vectorised well.
  bool const keep = bin_counts.size == 0 && sizeof(Key) > 4 && groups.bins <= two_to(16);
  auto const kept = ctx.template allocate<std::uint16_t>("hashgraph::group::labels", keep ? input.size() : 0);
  Labels<Key, Value, Label> const labels{input.ref(), label, kept.data};
  auto const counts = count_groups(ctx, label, groups.bins, bin_counts);
  scatter(ctx, labels, input.size(),
          counts.size != 0 ? counts : count_by_worker(ctx, labels, input.size(), groups.bins), groups);
}

template <class Ctx, class Key, class Label>
void write_labels(Ctx const& ctx, Array<Key const> const& keys, Label const& label, Place* labels) {
  for_each(ctx, "hashgraph::group::label", divide_up(keys.size, hash_block), [&](Index block) {
    Index const first = block * hash_block;
    label_block(label, keys.data + first, min(hash_block, keys.size - first), labels + first);
  });
}

template <class Ctx, class Key>
void group_queries(Ctx const& ctx, Array<Key const> const& keys, Place* labels, Groups<Key, NoValue> const& groups) {
  StoredLabels<Key> const stored{{keys.data}, labels};
  scatter(ctx, stored, keys.size, count_by_worker(ctx, stored, keys.size, groups.bins), groups);
}

} // namespace hashgraph::detail::host
