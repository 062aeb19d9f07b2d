// Grouping on CPUs: private histograms, one scan and one stable scatter. No atomics.
#pragma once

#include <hashgraph/detail/combiner.hpp>
#include <hashgraph/detail/labels_host.hpp>
#include <hashgraph/detail/workers.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace hashgraph::detail {

/// Each worker's count of each label, a row of `padded<Index>(bins)` for each worker.
template <class Ctx, class Labels>
Buffer<Index> count_by_worker(Ctx const& ctx, Labels const& labels, Index size, Index bins) {
  Index const workers = workers_for(ctx, size);
  auto counts = ctx.template allocate<Index>("hashgraph::group::counts", workers * padded<Index>(bins));
  for_each_share(ctx, "hashgraph::group::count", workers, size, [&](Index worker, Index begin, Index end) {
    Index* const mine = counts.data + worker * padded<Index>(bins);
    std::fill_n(mine, bins, 0);
    Labels{labels}.in_blocks(
        true, begin, end, [mine](auto /*items*/, Index length, auto const* block) { count_bins(block, length, mine); });
  });
  return counts;
}

template <class Labels, class Key, class Value>
void scatter_directly(Labels labels, Index begin, Index end, Index* cursors, Items<Key, Value> out) {
  labels.in_blocks(false, begin, end, [&](Items<Key const, Value const> in, Index size, std::uint32_t* block) {
    take_tickets(block, size, cursors, [&](Index i, std::uint32_t /*bin*/, Index position) {
      out.copy(position, in, i);
      if (Labels::become_places) block[i] = static_cast<Row>(position);
    });
  });
}

template <class Labels, class Key, class Value>
void scatter_combining(Labels labels, Index begin, Index end, Index bins, Index* cursors, Index* firsts,
                       Combiner<Key, Value>* combiners, Items<Key, Value> out) {
  constexpr Index last = Combiner<Key, Value>::size - 1;
  std::copy_n(cursors, bins, firsts);
  labels.in_blocks(false, begin, end, [&](Items<Key const, Value const> in, Index size, std::uint32_t* block) {
    HASHGRAPH_UNROLL_8
    for (Index i = 0; i < size; ++i) {
      std::uint32_t const bin = block[i];
      Index const position = cursors[bin]++;
      combiners[bin].items().copy(position & last, in, i);
      if (Labels::become_places) block[i] = static_cast<Row>(position);
      if (__builtin_expect((position & last) == last, 0)) combiners[bin].write_window(out, firsts[bin], position + 1);
    }
  });
  for (Index bin = 0; bin < bins; ++bin)
    combiners[bin].write_part(out, max(cursors[bin] & ~last, firsts[bin]), cursors[bin]);
  cpu::finish_streaming();
}

/// Turns the workers' counts into their first positions: bin by bin, and by worker within a bin.
template <class Ctx>
void scan_worker_counts(Ctx const& ctx, Index* counts, Index bins, Index workers, Offsets starts) {
  for_each(ctx, "hashgraph::group::scan", 1, [=](Index /*once*/) {
    Index position = 0;
    for (Index bin = 0; bin < bins; ++bin) {
      starts.set(bin, position);
      for (Index worker = 0; worker < workers; ++worker) {
        position += std::exchange(counts[worker * padded<Index>(bins) + bin], position);
      }
    }
    starts.set(bins, position);
  });
}

/// `cursors` comes in as the result of `count_by_worker`.
template <class Ctx, class Labels, class Key, class Value>
void scatter_on_host(Ctx const& ctx, Labels const& labels, Index size, Index bins, Buffer<Index> const& cursors,
                     Items<Key, Value> out, Offsets starts) {
  using Lines = Combiner<Key, Value>;
  Index const workers = workers_for(ctx, size);
  Index const row = padded<Index>(bins);
  scan_worker_counts(ctx, cursors.data, bins, workers, starts);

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
void group_on_host(Ctx const& ctx, Input<Key, Value> input, Label label, Index bins, Items<Key, Value> out,
                   Offsets starts) {
  // Only the hash of a short key is vectorised well.
  bool const keep = sizeof(Key) > 4 && bins <= two_to(16);
  auto const kept = ctx.template allocate<std::uint16_t>("hashgraph::group::labels", keep ? input.size() : 0);
  Labels<Key, Value, Label> const labels{input.items(), label, kept.data};
  scatter_on_host(ctx, labels, input.size(), bins, count_by_worker(ctx, labels, input.size(), bins), out, starts);
}

template <class Ctx, class Key>
void group_queries_on_host(Ctx const& ctx, Buffer<Key const> const& keys, Row* labels, Index bins, Key* out,
                           Offsets starts) {
  StoredLabels<Key> const stored{{keys.data}, labels};
  scatter_on_host(ctx, stored, keys.size, bins, count_by_worker(ctx, stored, keys.size, bins), Items<Key, NoValue>{out},
                  starts);
}

} // namespace hashgraph::detail
