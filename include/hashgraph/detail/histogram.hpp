// Counting keys into bins, without moving them.
#pragma once

#include <hashgraph/detail/atomics.hpp>
#include <hashgraph/detail/group_host.hpp>
#include <hashgraph/detail/team_split.hpp>

namespace hashgraph::detail {

/// A team counts one chunk into one window of bins, in scratch, then adds each count once.
template <int Most, class Key, class Label>
struct CountWindow {
  Key const* keys;
  Index size;
  Label label;
  Index bins;
  int window;
  int bits; ///< Of a number up to `window`.
  Index chunk;
  Index* counts;

  /// A last counter takes the keys of other windows.
  KOKKOS_FORCEINLINE_FUNCTION int scratch_bytes() const { return Counters::bytes(window + 1); }

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(Team const& team) const {
    // Neighbouring teams read the same chunk, so that all but one find it in the cache.
    Index const windows = divide_up(bins, window);
    Index const first_bin = team.league_rank() % windows * window;
    Index const first = team.league_rank() / windows * chunk;
    auto const width = static_cast<std::uint32_t>(min<Index>(window, bins - first_bin));
    Counters const counters(team_scratch(team, scratch_bytes()), window + 1);
    counters.clear(team);
    team.team_barrier();
    auto const within_window = [&](Key const& key) {
      return static_cast<int>(min(label(key) - static_cast<std::uint32_t>(first_bin), width));
    };
    count_digits<Most>(team, keys + first, static_cast<int>(min(chunk, size - first)), within_window, bits, counters);
    team_for(team, static_cast<int>(width), [&](int bin) {
      if (counters[bin] != 0) fetch_add(reinterpret_cast<Counter*>(counts + first_bin + bin), counters[bin]);
    });
  }
};

struct Histogram {
  Buffer<Index> counts;
  Buffer<Index> by_worker; ///< On the host path, the result of `count_by_worker`.
};

template <class Ctx, class Key, class Label>
Histogram histogram(Ctx const& ctx, Buffer<Key const> const& keys, Label const& label, Index bins) {
  auto const counts = allocate_filled<Index>(ctx, "hashgraph::histogram::counts", bins, 0);
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) {
      auto const parts = count_by_worker(ctx, Labels<Key, NoValue, Label>{{keys.data}, label}, keys.size, bins);
      for_each(ctx, "hashgraph::histogram::add", bins, [&](Index bin) {
        for (Index at = bin; at < parts.size; at += padded<Index>(bins)) counts.data[bin] += parts.data[at];
      });
      return {counts, parts};
    }
  }
  auto const window = static_cast<int>(min(bins, (scratch_limit(ctx) - Counters::bytes(1)) / bytes_of<int>));
  Index const chunk = min(max<Index>(keys.size / 512, Index{4} * window), two_to(20));
  CountWindow<items_a_thread<Ctx, Key>(), Key, Label> const kernel{keys.data, keys.size,           label, bins,
                                                                   window,    log2_up(window + 1), chunk, counts.data};
  for_each_team(ctx, "hashgraph::histogram::count", divide_up(keys.size, chunk) * divide_up(bins, window),
                kernel.scratch_bytes(), kernel);
  return {counts, {}};
}

} // namespace hashgraph::detail
