// Every call, on ordinary inputs of every key type and under every option.
#include "../support/scenario.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

namespace testing {

TEST_CASE("every call agrees with a sort at any multiplicity") {
  Id const range = GENERATE(Id{1} << 40U, 5000, 1500, 40);
  Scenario scenario{random_ids(5000, range, 1), joined(random_ids(600, range, 1), random_ids(600, 2 * range, 2))};
  scenario.options.stable = GENERATE(false, true);
  CAPTURE(range, scenario.options.stable);
  check_scenario(scenario);
}

TEST_CASE("every key type is exact, with few repeats and with many") {
  for (Kind const& kind : all_kinds()) {
    // Ids 0 and 1 are the two zeros and the NaNs, on different ranks.
    check_scenario(kind, {joined(joined({0, 1, 1, 0}, random_ids(400, 800, 3)), {0, 1, 0}),
                          joined({0, 1}, random_ids(300, 900, 4))});
    check_scenario(kind, {random_ids(900, 30, 5), random_ids(100, 40, 6)});
  }
}

TEST_CASE("no option changes an answer") {
  using Options = hashgraph::Options;
  std::vector<void (*)(Options&)> const changes{
      [](Options& o) { o.load_factor = 0.1; },   [](Options& o) { o.load_factor = 13; },
      [](Options& o) { o.hash_range = 1; },      [](Options& o) { o.hash_range = 4099; },
      [](Options& o) { o.global_bins = 1; },     [](Options& o) { o.global_bins = 20011; },
      [](Options& o) { o.local_bins = 1; },      [](Options& o) { o.local_bins = 300; },
      [](Options& o) { o.wide_offsets = true; }, [](Options& o) { o.query_batch = 100; },
      [](Options& o) { o.staging_bytes = 999; }};
  for (std::size_t change = 0; change < changes.size(); ++change) {
    for (Id const range : {2000, 100}) {
      CAPTURE(change, range);
      Scenario scenario{random_ids(1000, range, 7), random_ids(400, range + 50, 8)};
      scenario.workspace = change % 2 == 0;
      changes[change](scenario.options);
      check_scenario(main_kinds()[change % 2], scenario);
    }
  }
}

} // namespace testing
