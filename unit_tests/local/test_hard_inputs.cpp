// Inputs of the kinds that have broken other hash tables.
#include "../support/scenario.hpp"
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <algorithm>

namespace testing {

TEST_CASE("no key is a sentinel") {
  Ids const special{0, UINT32_MAX, UINT64_MAX, INT32_MAX, Id{1} << 31U, INT64_MAX, Id{1} << 63U};
  check_scenario({special, joined(special, {1, 2})});
  check_scenario({{1, 2, 3}, special});
  Ids repeated;
  for (int copy = 0; copy < 20; ++copy) repeated = joined(repeated, special);
  check_scenario({repeated, joined(special, {1, 2})});
}

TEST_CASE("there may be no keys or no queries, on some ranks or on all") {
  Ids const some = random_ids(50, 40, 1);
  check_scenario({{}, {}});
  check_scenario({{}, some});
  check_scenario({some, {}});
  check_scenario({some, some, base_options(), Spread::first_rank, Spread::last_rank});
  check_scenario({some, some, base_options(), Spread::last_rank, Spread::first_rank});
}

TEST_CASE("there may be fewer keys, bins or buckets than ranks") {
  Scenario scenario{GENERATE(Ids{7}, Ids{7, 8}), {6, 7, 8, 7}};
  check_scenario(scenario);
  scenario.options.global_bins = 2;
  scenario.options.load_factor = 1e18;
  check_scenario(scenario);
}

TEST_CASE("a tiny table misses on hashes whose ranges hold nothing") {
  check_scenario({{5, 5, 9}, sequence<Id>(4000)});
}

TEST_CASE("all keys may be equal, and all may start on one rank") {
  Spread const spread = GENERATE(Spread::even, Spread::last_rank);
  check_scenario({Ids(5000, 42), {41, 42, 42, 43}, base_options(), spread});
  check_scenario({random_ids(3000, 5000, 2), random_ids(200, 5000, 3), base_options(), spread});
}

TEST_CASE("the identity serves as a hash for sequential and strided keys") {
  Ids keys = sequence<Id>(2000);
  for (Id& key : keys) key <<= 20U;
  for (Kind const& kind : {custom_kinds()[0], custom_kinds()[1]}) {
    check_scenario(kind, {sequence<Id>(2000), sequence<Id>(500, 1800)});
    check_scenario(kind, {keys, joined(keys, {1})});
  }
}

TEST_CASE("hot keys among unique ones are exact") {
  Scenario scenario{joined(joined(Ids(300, 17), sequence<Id>(3000)), Ids(1200, 2999)), sequence<Id>(3100)};
  scenario.options.stable = GENERATE(false, true);
  check_scenario(scenario);
}

TEST_CASE("a plain bucket may hold more copies of a key than a byte counts") {
  Scenario scenario{joined(joined(Ids(255, 17), sequence<Id>(1500)), Ids(400, 99)), sequence<Id>(120)};
  scenario.options.load_factor = 1000;
  check_scenario(scenario);
}

TEST_CASE("a hot query is answered at each of its places") {
  check_scenario({random_ids(1000, 500, 4), joined(skewed_ids(3000, 1000, 5), Ids(2000, 77777))});
}

TEST_CASE("a message cap of a few bytes is exact") {
  Scenario scenario{random_ids(40, 30, 6), random_ids(20, 40, 7), base_options(), Spread::first_rank,
                    Spread::first_rank};
  scenario.options.max_message_bytes = GENERATE(1, 5);
  check_scenario(scenario);
}

TEST_CASE("matches are counted past 2^31 and 2^32") {
  auto const [copies, matches] = GENERATE(table<std::size_t, std::int64_t>({{46341, 2147488281}, {65536, 4294967296}}));
  auto const [first, last] = rows_of_rank(copies, Spread::even);
  auto const keys = to_view(std::vector<std::uint32_t>(last - first, 9));
  WorldTable<std::uint32_t> const set(ON_WORLD, keys, base_options());
  CHECK(set.count_matches(Exec{}, keys) == matches);
  CHECK(hashgraph::count_matches(Exec{}, set, set.build_aligned(Exec{}, keys)) == matches);
}

TEST_CASE("a default-constructed or moved-from table is empty") {
  std::vector<std::uint32_t> const keys{1, 2, 2};
  WorldTable<std::uint32_t, std::int64_t> source(ON_WORLD, to_view(keys), to_view(Numbers{4, 5, 6}), base_options());
  auto const target = std::move(source);
  CHECK(counts_of(target, keys) == Numbers{ranks(), 2L * ranks(), 2L * ranks()});
  for (auto const& empty : {source, decltype(source){}}) { // NOLINT(bugprone-use-after-move): the point of the test
    CHECK(empty.size() == 0);
    CHECK(counts_of(empty, keys) == Numbers{0, 0, 0});
    CHECK(to_vector(empty.retrieve(Exec{}, to_view(keys)).offsets) == Numbers{0, 0, 0, 0});
    CHECK(empty.distinct(Exec{}).keys.size() == 0);
    CHECK(hashgraph::count_matches(Exec{}, empty, empty.build_aligned(Exec{}, to_view(keys))) == 0);
  }
}

TEST_CASE("a smaller table assigned over a larger one leaves nothing of it") {
  WorldTable<std::uint32_t> set(ON_WORLD, to_view(sequence<std::uint32_t>(2000)), base_options());
  set = WorldTable<std::uint32_t>(ON_WORLD, to_view(sequence<std::uint32_t>(1, 5)), base_options());
  CHECK(set.size() == ranks());
  CHECK(counts_of(set, sequence<std::uint32_t>(3, 4)) == Numbers{0, ranks(), 0});
  CHECK(set.count_matches(Exec{}, to_view(sequence<std::uint32_t>(2000))) == std::int64_t{ranks()} * ranks());
}

} // namespace testing
