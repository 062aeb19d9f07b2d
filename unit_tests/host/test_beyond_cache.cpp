// Inputs large enough for write combining, prefetching, several pieces and several batches of queries.
#include "../support/scenario.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

namespace testing {

TEST_CASE("tables beyond the cache are exact", "[.big]") {
  Id const range = GENERATE(1500000, 200000, 3000);
  Scenario scenario{random_ids(1100000, range, 9), random_ids(range < 10000 ? 2000 : 300000, range, 10)};
  scenario.options.stable = range == 200000;
  CAPTURE(range);
  check_scenario(main_kinds()[0], scenario);
}

TEST_CASE("queries of a table far beyond the cache are answered in their own order", "[.big]") {
  Scenario scenario{joined(random_ids(50000, 90000, 13), Ids(500, 5)), random_ids(1300000, 100000, 14)};
  scenario.options.hash_range = ranks() * 9000000L;
  scenario.options.query_batch = 500000;
  scenario.query_spread = Spread::last_rank;
  check_scenario(main_kinds()[0], scenario);
}

TEST_CASE("a piece of more than 2^16 keys or buckets is exact", "[.big]") {
  Scenario scenario{joined(random_ids(150000, 400000, 15), Ids(GENERATE(0, 70000), 3)), random_ids(9000, 400000, 16)};
  scenario.options.local_bins = GENERATE(1, 16);
  check_scenario(main_kinds()[0], scenario);
}

TEST_CASE("skewed 64-bit keys beyond the cache are exact", "[.big]") {
  check_scenario(main_kinds()[1], {skewed_ids(700000, 1U << 24U, 11), random_ids(100000, 1U << 20U, 12)});
}

} // namespace testing
