// Cutting the global bins into one contiguous range for each rank.
#pragma once

#include <hashgraph/detail/layout/bucket_map.hpp>

#include <cstdint>
#include <optional>
#include <vector>

namespace hashgraph::detail {

/// About the square root of the hash range, but enough to balance the ranks, and otherwise few
/// enough to count in a GPU's scratch memory.
std::int64_t default_global_bins(double hash_range, int ranks);

/// Each rank's first bin, and then the number of bins. Ranges hold nearly equal counts, cover
/// every bin, and may be empty.
std::vector<std::int64_t> split_bins(std::vector<std::int64_t> const& counts, int ranks);

/// As many bins over fewer hashes, if the keys crowd into so few that the ranks' shares are unequal.
/// That is so of keys that come from one rank of another table.
std::optional<BinMap> finer_bins(BinMap map, std::vector<std::int64_t> const& counts,
                                 std::vector<std::int64_t> const& first_bins);

std::vector<std::uint32_t> owners_of_bins(std::vector<std::int64_t> const& first_bins);

/// The same cuts, as the top 32 bits of the first hash of each range.
std::vector<std::int64_t> first_hashes(BinMap map, std::vector<std::int64_t> const& first_bins);

} // namespace hashgraph::detail
