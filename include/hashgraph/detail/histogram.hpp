// Counting keys into bins, without moving them.
#pragma once

#include <hashgraph/detail/group_host.hpp>
#include <hashgraph/detail/teams.hpp>

namespace hashgraph::detail {

/// A team counts one chunk into one window of bins, in scratch, then adds each count once.
template <class Key, class Label>
struct CountWindow {
  Key const* keys;
  Index size;
  Label label;
  Index bins;
  Index window;
  Index chunk;
  Index* counts;

  template <class Team>
  KOKKOS_INLINE_FUNCTION void operator()(Team const& team) const {
    // Neighbouring teams read the same chunk, so that all but one find it in the cache.
    Index const windows = divide_up(bins, window);
    Index const first_bin = team.league_rank() % windows * window;
    Index const first = team.league_rank() / windows * chunk;
    int const width = static_cast<int>(min(window, bins - first_bin));
    auto* const counters = reinterpret_cast<int*>(team_scratch(team, window * bytes_of<int>));
    team_step(team, width, [&](int bin) { counters[bin] = 0; });
    team_step(team, static_cast<int>(min(chunk, size - first)), [&](int i) {
      Index const bin = static_cast<Index>(label(keys[first + i], NoValue{})) - first_bin;
      if (bin >= 0 && bin < width) Kokkos::atomic_add(&counters[bin], 1);
    });
    team_step(team, width, [&](int bin) {
      if (counters[bin] != 0) Kokkos::atomic_add(&counts[first_bin + bin], Index{counters[bin]});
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
  Index const window = min(bins, scratch_limit(ctx) / bytes_of<int>);
  Index const chunk = min(max(keys.size / 512, 4 * window), two_to(20));
  for_each_team(ctx, "hashgraph::histogram::count", divide_up(keys.size, chunk) * divide_up(bins, window),
                window * bytes_of<int>,
                CountWindow<Key, Label>{keys.data, keys.size, label, bins, window, chunk, counts.data});
  return {counts, {}};
}

} // namespace hashgraph::detail
