// The host path's unit of parallelism: one worker for each thread, with a contiguous share of the work.
#pragma once

#include <hashgraph/detail/base/launch.hpp>
#include <hashgraph/detail/host/cpu.hpp>

namespace hashgraph::detail::host {

/// Fewer workers than threads where waking one would cost more than its share.
template <class Ctx>
Index workers_for(Ctx const& ctx, Index items) {
  constexpr Index min_share = 1024;
  return max<Index>(1, min<Index>(ctx.exec.concurrency(), items / min_share));
}

/// Calls `body(worker, begin, end)` on equal shares of `size` items.
template <class Ctx, class Body>
void for_each_share(Ctx const& ctx, char const* label, Index workers, Index size, Body const& body) {
  for_each(ctx, label, workers, [=](Index worker) {
    body(worker, part_begin(size, workers, worker), part_begin(size, workers, worker + 1));
  });
}

/// The first piece of a worker, when whole pieces are dealt out by their number of items.
inline Index first_piece(Index const* starts, Index pieces, Index workers, Index worker) {
  if (worker == 0) return 0;
  if (worker == workers) return pieces;
  return segment_of(starts, pieces, part_begin(starts[pieces], workers, worker));
}

/// Calls `use(i, bins[i], counters[bins[i]]++)` for each i below `size`, in order. It loads for eight items
/// before it stores for any: many processors hold a load back until they know where earlier stores go.
template <class Bin, class Counter, class Use>
[[gnu::always_inline]] inline void take_tickets(Bin const* bins, Index size, Counter* counters, Use const& use) {
  Index i = 0;
  for (; i + 8 <= size; i += 8) {
    Bin batch[8];
    Counter tickets[8];
    HASHGRAPH_UNROLL_8
    for (Index j = 0; j < 8; ++j) batch[j] = bins[i + j];
    HASHGRAPH_UNROLL_8
    for (Index j = 0; j < 8; ++j) tickets[j] = counters[batch[j]]++;
    HASHGRAPH_UNROLL_8
    for (Index j = 0; j < 8; ++j) use(i + j, batch[j], tickets[j]);
  }
  for (; i < size; ++i) use(i, bins[i], counters[bins[i]]++);
}

template <class Bin, class Counter>
[[gnu::always_inline]] inline void count_bins(Bin const* bins, Index size, Counter* counters) {
  take_tickets(bins, size, counters, [](Index /*i*/, Bin /*bin*/, Counter /*ticket*/) {});
}

/// Pads a worker's private array to whole cache lines, with one to spare against false sharing.
template <class T>
constexpr Index padded(Index size) {
  return round_up(size, cpu::cache_line) + divide_up(cpu::cache_line, bytes_of<T>);
}

} // namespace hashgraph::detail::host
