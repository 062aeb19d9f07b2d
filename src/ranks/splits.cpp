#include <hashgraph/detail/ranks/splits.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace hashgraph::detail {

namespace {

// A cut between bins is off by half of one at most, so a rank's share is within about 3%.
constexpr std::int64_t bins_a_rank = 32;

/// What comes before each bin, and the total. Without keys to follow, equal ranges suit an aligned table best.
std::vector<std::int64_t> sums_before(std::vector<std::int64_t> const& counts) {
  std::vector<std::int64_t> before(counts.size() + 1, 0);
  std::partial_sum(counts.begin(), counts.end(), before.begin() + 1);
  if (before.back() == 0) std::iota(before.begin(), before.end(), 0);
  return before;
}

/// As if the bins at the ends took nothing that lies beyond.
std::int64_t first_hash_of(BinMap map, std::int64_t bin) {
  return static_cast<std::int64_t>(((static_cast<std::uint64_t>(map.first + bin) << 32) + map.range - 1) / map.range);
}

std::vector<std::int64_t> cut_within_bins(BinMap map, std::vector<std::int64_t> const& counts, int ranks) {
  using Wide = __int128_t;
  auto const before = sums_before(counts);
  std::vector<std::int64_t> hashes{0};
  std::size_t bin = 0;
  for (int rank = 1; rank < ranks; ++rank) {
    Wide const target = Wide{before.back()} * rank; // in units of one key over all ranks
    while (Wide{before[bin + 1]} * ranks <= target) ++bin;
    std::int64_t const first = first_hash_of(map, static_cast<std::int64_t>(bin));
    std::int64_t const width = first_hash_of(map, static_cast<std::int64_t>(bin) + 1) - first;
    hashes.push_back(first + static_cast<std::int64_t>((target - Wide{before[bin]} * ranks) * width /
                                                       (Wide{before[bin + 1] - before[bin]} * ranks)));
  }
  hashes.push_back(two_to(32));
  return hashes;
}

/// Enough bins for the ranks, if keys repeat so much that they are not evenly spread, and are many more than the ranks.
std::optional<BinMap> bins_for_lumps(BinMap map, std::vector<std::int64_t> counts, int ranks) {
  std::int64_t const share = std::accumulate(counts.begin(), counts.end(), std::int64_t{0}) / ranks;
  std::sort(counts.begin(), counts.end());
  std::int64_t const usual = counts[counts.size() / 2];
  std::int64_t const by_chance = 6 * static_cast<std::int64_t>(std::sqrt(usual));
  std::int64_t const factor = divide_up(bins_a_rank * ranks, map.bins());
  bool const is_affordable = share >= std::int64_t{8} * ranks && map.bins() * factor <= two_to(24);
  if (counts.back() - usual <= by_chance + share / 4 || !is_affordable || map.range * factor > UINT32_MAX) return {};
  auto const times = static_cast<std::uint32_t>(factor);
  return BinMap{map.range * times, map.first * times, (map.last + 1) * times - 1};
}

} // namespace

std::int64_t default_global_bins(int ranks) { return std::clamp<std::int64_t>(bins_a_rank * ranks, 1024, 4096); }

std::vector<std::int64_t> split_bins(std::vector<std::int64_t> const& counts, int ranks) {
  auto const bins = static_cast<std::int64_t>(counts.size());
  auto const before = sums_before(counts);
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

std::vector<std::int64_t> first_hashes(BinMap map, std::vector<std::int64_t> const& first_bins) {
  std::vector<std::int64_t> hashes = first_bins;
  for (std::int64_t& cut : hashes) cut = cut == 0 ? 0 : cut == map.bins() ? two_to(32) : first_hash_of(map, cut);
  return hashes;
}

bool Balance::is_lost(std::int64_t size_now, std::int64_t largest_now, int ranks) const {
  std::int64_t const share = size_now / ranks;
  std::int64_t const by_chance = 16 + 4 * static_cast<std::int64_t>(std::sqrt(share));
  if (largest_now <= share + max(share / 8, by_chance)) return false;
  auto const product = [](std::int64_t a, std::int64_t b) { return static_cast<double>(a) * static_cast<double>(b); };
  return rows_since > size / 2 || product(largest_now, size) > 1.125 * product(largest, size_now);
}

Splits split_hashes(BinMap map, std::vector<std::int64_t> const& counts, int ranks, bool may_cut_bins) {
  Splits splits;
  auto const first_bins = split_bins(counts, ranks);
  bool const cuts_bins = may_cut_bins && map.bins() < bins_a_rank * ranks;
  splits.count_again = finer_bins(map, counts, first_bins);
  if (!splits.count_again && cuts_bins) splits.count_again = bins_for_lumps(map, counts, ranks);
  if (splits.count_again) return splits;

  splits.first_hashes = cuts_bins ? cut_within_bins(map, counts, ranks) : first_hashes(map, first_bins);
  if (cuts_bins) splits.cuts.assign(splits.first_hashes.begin(), splits.first_hashes.end() - 1);
  std::uint32_t owner = 0;
  for (std::int64_t bin = 0; bin <= map.bins(); ++bin) {
    std::int64_t const hash = bin == 0 ? 0 : bin == map.bins() ? UINT32_MAX : first_hash_of(map, bin);
    while (splits.first_hashes[owner + 1] <= hash) ++owner;
    splits.owners.push_back(owner);
  }
  return splits;
}

Repetition repetition_in(std::vector<std::int64_t> const& counts, int ranks) {
  std::int64_t const rows = std::accumulate(counts.begin(), counts.end(), std::int64_t{0});
  auto const bins = static_cast<double>(counts.size());
  double const mean = static_cast<double>(rows) / bins;
  double squares = 0;
  for (std::int64_t const count : counts)
    squares += (static_cast<double>(count) - mean) * (static_cast<double>(count) - mean);
  // The variance over the mean is the number of copies that the key of a random row has, on average.
  bool const is_likely = squares >= 2.5 * mean * (bins - 1);
  double const excess = static_cast<double>(*std::max_element(counts.begin(), counts.end())) - mean;
  constexpr std::int64_t few_rows = 256;
  if (rows < few_rows) return {rows};
  return {rows, is_likely, is_likely && excess * ranks > 2 * static_cast<double>(rows)};
}

} // namespace hashgraph::detail
