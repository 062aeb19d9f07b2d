// Cutting the global bins into one contiguous range for each rank.
#pragma once

#include <cstdint>
#include <vector>

namespace hashgraph::detail {

/// About the square root of the hash range, but enough to balance the ranks, and otherwise few
/// enough to count in a GPU's scratch memory.
std::int64_t default_global_bins(double hash_range, int ranks);

/// Each rank's first bin, and then the number of bins. Ranges hold nearly equal counts, cover
/// every bin, and may be empty.
std::vector<std::int64_t> split_bins(std::vector<std::int64_t> const& counts, int ranks);

struct BinGroups {
  std::vector<std::uint32_t> of_bins;
  std::vector<std::int64_t> firsts; ///< Each rank's first group, and then the number of groups.
};

/// One group for each rank, cut further in `extra` even places.
BinGroups group_bins(std::vector<std::int64_t> const& first_bins, std::int64_t extra);

/// The same cuts, as the top 32 bits of the first hash of each range.
std::vector<std::int64_t> first_hashes(std::vector<std::int64_t> const& first_bins);

} // namespace hashgraph::detail
