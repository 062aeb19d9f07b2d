// What a run found.
#pragma once

#include "settings.hpp"

#include <support/job.hpp>

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace bench {

/// Seconds on the slowest rank, one entry for each run.
using Times = std::vector<double>;

struct Timing {
  std::string name;
  std::string absence; ///< Why it did not run, if it did not.
  Times build;
  Times query;
};

struct Results {
  std::int64_t keys = 0;
  std::int64_t distinct_keys = 0;
  std::vector<Timing> contenders; ///< The library first.
  Times copy;
  Times intersect;
  std::array<double, 4> phases{};
  double bytes_per_key = 0;
  double peak_bytes_per_key = 0; ///< In the build, beyond the input.
  double imbalance = 0;
};

/// Collective. Throws if any contender gives a wrong answer.
Results measure(support::Job const& job, Settings const& settings);

/// Collective: prints the table, and writes the JSON if asked to.
void report(support::Job const& job, Settings const& settings, Results const& results);

} // namespace bench
