// An input over all ranks, and the check of a table's answers against a sort.
#pragma once

#include "answers.hpp"

#include <utility>

namespace testing {

enum class Spread { even, uneven, first_rank, last_rank };

/// The same on every rank.
struct Scenario {
  Ids keys;
  Ids queries;
  hashgraph::Options options = base_options();
  Spread key_spread = Spread::even;
  Spread query_spread = Spread::uneven;
  bool workspace = false;
};

/// This rank's rows, [first, second), out of `size`.
std::pair<std::int64_t, std::int64_t> rows_of_rank(std::size_t size, Spread spread);

/// Collective: checks DistributedTable, and on one rank Table too.
void check_scenario(Kind const& kind, Scenario const& scenario);

/// The same for each of the main kinds.
void check_scenario(Scenario const& scenario);

std::vector<Kind> all_kinds();

/// Drawn from 0 to `range - 1`, with replacement.
Ids random_ids(std::size_t size, Id range, std::uint64_t seed);

/// Small ids are far more frequent than large ones.
Ids skewed_ids(std::size_t size, Id range, std::uint64_t seed);

Ids joined(Ids first, Ids const& second);

} // namespace testing
