// Counting in teams: a histogram in scratch for each.
#pragma once

#include <hashgraph/detail/base/atomics.hpp>
#include <hashgraph/detail/layout/labels.hpp>
#include <hashgraph/detail/team/split.hpp>

namespace hashgraph::detail::team {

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
  HASHGRAPH_TEAM_KERNEL void operator()(Team const& team) const {
    // Neighbouring teams read the same chunk, so that all but one find it in the cache.
    Index const windows = divide_up(bins, window);
    Index const first_bin = team.league_rank() % windows * window;
    Index const first = team.league_rank() / windows * chunk;
    auto const width = static_cast<std::uint32_t>(min<Index>(window, bins - first_bin));
    Counters const counters(team_scratch(team, scratch_bytes()), window + 1);

    auto const within_window = [&](Key const& key) {
      return static_cast<int>(min(label(key) - static_cast<std::uint32_t>(first_bin), width));
    };
    count_digits<Most>(team, keys + first, static_cast<int>(min(chunk, size - first)), within_window, bits, counters);
    team_for(team, static_cast<int>(width), [&](int bin) {
      if (counters[bin] != 0) fetch_add(reinterpret_cast<Counter*>(counts + first_bin + bin), counters[bin]);
    });
  }
};

template <class Ctx, class Key, class Hasher>
Array<Index> histogram(Ctx const& ctx, Array<Key const> const& keys, BinOf<Hasher> const& bin_of, Index* counts) {
  Index const bins = bin_of.map.bins();
  auto const window = static_cast<int>(min(bins, (scratch_limit(ctx) - Counters::bytes(1)) / bytes_of<int>));
  Index const chunk = min(max<Index>(keys.size / 512, Index{4} * window), two_to(20));
  using Kernel = CountWindow<items_a_thread<Ctx, Key>(), Key, BinOf<Hasher>>;
  Kernel const kernel{keys.data, keys.size, bin_of, bins, window, log2_up(window + 1), chunk, counts};
  for_each_team(ctx, "hashgraph::histogram::count", divide_up(keys.size, chunk) * divide_up(bins, window),
                kernel.scratch_bytes(), kernel);
  return {};
}

} // namespace hashgraph::detail::team
