// The host path's unit of parallelism: one worker for each thread, with a contiguous share of the work.
#pragma once

#include <hashgraph/detail/cpu.hpp>
#include <hashgraph/detail/launch.hpp>

#include <vector>

namespace hashgraph::detail {

/// Hashes are computed this many at a time, in a loop that the compiler vectorises, and never stored.
inline constexpr Index hash_block = 256;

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

/// Calls `use(i, compute(i))` for each i of [begin, end), computing a block ahead.
template <class Compute, class Use>
[[gnu::always_inline]] inline void in_blocks(Index begin, Index end, Compute const& compute, Use const& use) {
  decltype(compute(begin)) results[hash_block];
  for (Index first = begin; first < end; first += hash_block) {
    Index const size = min(hash_block, end - first);
    for (Index i = 0; i < size; ++i) results[i] = compute(first + i);
    HASHGRAPH_UNROLL_4
    for (Index i = 0; i < size; ++i) use(first + i, results[i]);
  }
}

/// Pads a worker's private array to whole cache lines, with one to spare against false sharing.
template <class T>
constexpr Index padded(Index size) {
  return round_up(size, cpu::cache_line) + divide_up(cpu::cache_line, bytes_of<T>);
}

} // namespace hashgraph::detail
