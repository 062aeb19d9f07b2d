// Grouping on CPUs: private histograms, one scan and one stable scatter. No atomics.
#pragma once

#include <hashgraph/detail/workers.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace hashgraph::detail {

/// Each worker's count of each label, a row of `padded<Index>(bins)` for each worker.
template <class Ctx, class Key, class Value, class Label>
Buffer<Index> count_by_worker(Ctx const& ctx, Input<Key, Value> const& input, Label label, Index bins, Index workers) {
  Index const row = padded<Index>(bins);
  auto const counts = ctx.template allocate<Index>("hashgraph::group::counts", workers * row);
  for_each_share(ctx, "hashgraph::group::count", workers, input.size(),
                 [label, bins, row, in = input.items(), all = counts.data](Index worker, Index begin, Index end) {
                   Index* const mine = all + worker * row;
                   std::fill_n(mine, bins, 0);
                   in_blocks(
                       begin, end,
                       [=](Index i) { return static_cast<std::uint32_t>(label(in.keys[i], load(in.values, i))); },
                       [=](Index /*i*/, std::uint32_t bin) { ++mine[bin]; });
                 });
  return counts;
}

/// Write combining: a bin's items gather in the cache and go to memory as whole lines, which
/// spares reading those lines first.
template <class Key, class Value>
struct alignas(cpu::cache_line) Combiner {
  static constexpr Index item_bytes = bytes_of<Key> + (has_values<Value> ? bytes_of<Value> : 0);
  static constexpr Index size = item_bytes <= 4 ? 32 : 16;
  static constexpr bool possible =
      sizeof(Key) % 4 == 0 && item_bytes % 4 == 0 && item_bytes <= 32 && alignof(Key) <= 16 && alignof(Value) <= 16;

  unsigned char bytes[size * item_bytes];

  Items<Key, Value> items() {
    return {reinterpret_cast<Key*>(bytes), reinterpret_cast<Value*>(bytes + size * bytes_of<Key>)};
  }

  /// Writes out what is held of the positions [begin, end), which lie in one aligned window.
  void flush(Items<Key, Value> out, Index begin, Index end) {
    if (end - begin == size) {
      cpu::stream<size * sizeof(Key)>(out.keys + begin, items().keys);
      if constexpr (has_values<Value>) cpu::stream<size * sizeof(Value)>(out.values + begin, items().values);
    } else {
      for (Index position = begin; position < end; ++position) out.copy(position, items(), position % size);
    }
  }
};

template <class Key, class Value, class LabelAt>
void scatter_combining(Items<Key const, Value const> in, Index begin, Index end, LabelAt label_at, Index bins,
                       Index* cursors, Index* firsts, Combiner<Key, Value>* combiners, Items<Key, Value> out) {
  constexpr Index last = Combiner<Key, Value>::size - 1;
  std::copy_n(cursors, bins, firsts);
  in_blocks(begin, end, label_at, [=](Index i, std::uint32_t bin) {
    Index const position = cursors[bin]++;
    combiners[bin].items().copy(position & last, in, i);
    if (__builtin_expect((position & last) == last, 0)) {
      combiners[bin].flush(out, max(position - last, firsts[bin]), position + 1);
    }
  });
  for (Index bin = 0; bin < bins; ++bin)
    combiners[bin].flush(out, max(cursors[bin] & ~last, firsts[bin]), cursors[bin]);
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

template <class Ctx, class Key, class Value, class Label>
void group_on_host(Ctx const& ctx, Input<Key, Value> input, Label label, Index bins, Items<Key, Value> out,
                   Offsets starts) {
  using Lines = Combiner<Key, Value>;
  Index const workers = workers_for(ctx, input.size());
  Index const row = padded<Index>(bins);
  auto const cursors = count_by_worker(ctx, input, label, bins, workers);
  scan_worker_counts(ctx, cursors.data, bins, workers, starts);

  // A few output streams are the hardware prefetcher's job, and a small output is best left in the cache.
  constexpr Index few_streams = 16;
  constexpr Index small_output = two_to(22);
  bool const combine = Lines::possible && bins > few_streams && input.size() * Lines::item_bytes > small_output &&
                       input.size() > workers * bins * Lines::size;
  auto const combiners = ctx.template allocate<Lines>("hashgraph::group::combiners", combine ? workers * bins : 0);
  auto const firsts = ctx.template allocate<Index>("hashgraph::group::firsts", combine ? workers * row : 0);

  for_each_share(ctx, "hashgraph::group::scatter", workers, input.size(),
                 [label, bins, row, out, in = input.items(), all = cursors.data, firsts = firsts.data,
                  lines = combiners.data](Index worker, Index begin, Index end) {
                   Index* const mine = all + worker * row;
                   auto const label_at = [=](Index i) {
                     return static_cast<std::uint32_t>(label(in.keys[i], load(in.values, i)));
                   };
                   if constexpr (Lines::possible) {
                     if (lines != nullptr) {
                       return scatter_combining(in, begin, end, label_at, bins, mine, firsts + worker * row,
                                                lines + worker * bins, out);
                     }
                   }
                   in_blocks(begin, end, label_at, [=](Index i, std::uint32_t bin) { out.copy(mine[bin]++, in, i); });
                 });
}

} // namespace hashgraph::detail
