#include <hashgraph/detail/ranks/splits.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hashgraph::detail {

std::int64_t default_global_bins(double hash_range, int ranks) {
  constexpr double fit_in_scratch = 4096; // and in a CPU's first-level cache
  // A cut is off by half a bin at most, so a rank's share is within about 3%.
  constexpr std::int64_t bins_a_rank = 32;
  return std::max(static_cast<std::int64_t>(std::min(std::sqrt(hash_range), fit_in_scratch)), bins_a_rank * ranks);
}

std::vector<std::int64_t> split_bins(std::vector<std::int64_t> const& counts, int ranks) {
  auto const bins = static_cast<std::int64_t>(counts.size());
  std::vector<std::int64_t> before(counts.size() + 1, 0);
  std::partial_sum(counts.begin(), counts.end(), before.begin() + 1);
  // Without keys to follow, equal ranges suit an aligned table best.
  if (before.back() == 0) std::iota(before.begin(), before.end(), 0);

  std::int64_t const total = before.back();
  std::vector<std::int64_t> first_bins{0};
  for (std::int64_t rank = 1; rank < ranks; ++rank) {
    std::int64_t const target = total / ranks * rank + total % ranks * rank / ranks;
    auto cut = std::lower_bound(before.begin(), before.end(), target);
    if (cut != before.begin() && target - cut[-1] < *cut - target) --cut;
    first_bins.push_back(std::max<std::int64_t>(cut - before.begin(), first_bins.back()));
  }
  first_bins.push_back(bins);
  return first_bins;
}

std::optional<BinMap> finer_bins(BinMap map, std::vector<std::int64_t> const& counts,
                                 std::vector<std::int64_t> const& first_bins) {
  std::int64_t total = 0;
  std::int64_t largest = 0;
  for (std::size_t rank = 0; rank + 1 < first_bins.size(); ++rank) {
    auto const share =
        std::accumulate(counts.begin() + first_bins[rank], counts.begin() + first_bins[rank + 1], Index{0});
    total += share;
    largest = max(largest, share);
  }
  // A few hundred keys more cost a rank less than another round.
  std::int64_t const fair = total / static_cast<std::int64_t>(first_bins.size() - 1);
  if (largest <= fair + fair / 8 + 256) return {};

  // A few stray keys may lie anywhere: the bins at the ends take them.
  auto const bins_of_strays = [&](auto from) {
    std::int64_t bins = 0;
    for (std::int64_t strays = *from; strays <= fair / 16; strays += *++from) ++bins;
    return bins;
  };
  std::int64_t const begin = bins_of_strays(counts.begin());
  std::int64_t const end = map.bins() - bins_of_strays(counts.rbegin());
  std::int64_t const zoom = min<std::int64_t>(map.bins() / (end - begin), UINT32_MAX / map.range);
  if (zoom < 2) return {};
  std::int64_t const first = min((map.first + begin) * zoom, map.range * zoom - map.bins());
  return BinMap{static_cast<std::uint32_t>(map.range * zoom), static_cast<std::uint32_t>(first),
                static_cast<std::uint32_t>(first + map.bins() - 1)};
}

std::vector<std::uint32_t> owners_of_bins(std::vector<std::int64_t> const& first_bins) {
  std::vector<std::uint32_t> owners;
  for (std::uint32_t rank = 0; rank + 1 < first_bins.size(); ++rank)
    owners.resize(static_cast<std::size_t>(first_bins[rank + 1]), rank);
  return owners;
}

std::vector<std::int64_t> first_hashes(BinMap map, std::vector<std::int64_t> const& first_bins) {
  std::vector<std::int64_t> hashes = first_bins;
  for (std::int64_t& cut : hashes) {
    auto const part = static_cast<std::uint64_t>(cut == 0 ? 0 : cut == map.bins() ? map.range : map.first + cut);
    cut = static_cast<std::int64_t>(((part << 32) + map.range - 1) / map.range);
  }
  return hashes;
}

} // namespace hashgraph::detail
