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

BinGroups group_bins(std::vector<std::int64_t> const& first_bins, std::int64_t extra) {
  std::int64_t const bins = first_bins.back();
  BinGroups groups;
  std::int64_t bin = 0;
  for (std::int64_t const first : first_bins) {
    auto const rank = static_cast<std::int64_t>(groups.firsts.size());
    for (; bin < first; ++bin) groups.of_bins.push_back(static_cast<std::uint32_t>(rank - 1 + bin * extra / bins));
    groups.firsts.push_back(rank + first * extra / bins);
  }
  return groups;
}

std::vector<std::int64_t> first_hashes(std::vector<std::int64_t> const& first_bins) {
  std::int64_t const bins = first_bins.back();
  std::vector<std::int64_t> hashes = first_bins;
  for (std::int64_t& cut : hashes) cut = ((cut << 32) + bins - 1) / bins;
  return hashes;
}

} // namespace hashgraph::detail
