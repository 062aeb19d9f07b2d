// From the counts of the global bins to one contiguous range of hashes for each rank.
#pragma once

#include <hashgraph/detail/layout/bucket_map.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace hashgraph::detail {

/// Few enough to count in a GPU's scratch memory, however many the ranks.
std::int64_t default_global_bins(int ranks);

/// Each rank's first bin, and then the number of bins. Ranges hold nearly equal counts, cover
/// every bin, and may be empty.
std::vector<std::int64_t> split_bins(std::vector<std::int64_t> const& counts, int ranks);

/// As many bins over fewer hashes, if the keys crowd into so few that the ranks' shares are unequal.
/// That is so of keys that come from one rank of another table.
std::optional<BinMap> finer_bins(BinMap map, std::vector<std::int64_t> const& counts,
                                 std::vector<std::int64_t> const& first_bins);

/// The same cuts, as the top 32 bits of the first hash of each range.
std::vector<std::int64_t> first_hashes(BinMap map, std::vector<std::int64_t> const& first_bins);

/// How even a table's ranks were when its splits were chosen, which a hot key may have limited.
struct Balance {
  std::int64_t size = 0;
  std::int64_t largest = 0;
  std::int64_t rows_since = 0; ///< In the batches of its changes.

  /// Whether new splits are called for, and are likely to do better.
  bool is_lost(std::int64_t size_now, std::int64_t largest_now, int ranks) const;
};

/// What OwnerOf reads.
struct Splits {
  std::optional<BinMap> count_again; ///< If there is one, the rest is not set.
  std::vector<std::int64_t> first_hashes;
  std::vector<std::uint32_t> owners; ///< Of the first hash of each bin, and of the last hash of all.
  std::vector<std::uint32_t> cuts;   ///< The first hashes again, if they lie within bins.
};

/// Where the bins are too few for the ranks and `may_cut_bins`, it takes the keys of a bin to be evenly spread.
Splits split_hashes(BinMap map, std::vector<std::int64_t> const& counts, int ranks, bool may_cut_bins);

/// What the counts of the bins tell of repeated keys, whose copies all fall into one bin.
struct Repetition {
  std::int64_t rows = 0;
  bool is_likely = false; ///< The counts vary far more than those of different keys would.
  bool floods = false;    ///< One bin has more than twice a rank's share.
};

Repetition repetition_in(std::vector<std::int64_t> const& counts, int ranks);

} // namespace hashgraph::detail
