// What grows with the ranks, as MPI's profiling interface counts it.
#include "../sharing/oracle.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <cmath>
#include <iostream>

namespace testing {
namespace {

using Directory = hashgraph::DistributedTable<std::uint32_t, std::int64_t>;
constexpr std::int64_t each = 2000;

Traffic traffic_of(std::function<void()> const& work) {
  traffic() = {};
  work();
  return traffic();
}

bool has_few_partners(Traffic const& sent) {
  return static_cast<double>(sent.partners.size()) <= 3 * std::sqrt(ranks());
}

} // namespace

TEST_CASE("a build and a find on many ranks have few partners and collectives", "[.many]") {
  auto options = base_options();
  options.routing = GENERATE(hashgraph::Routing::automatic, hashgraph::Routing::direct);
  auto const keys = to_view(sequence<std::uint32_t>(each, each * rank()));
  auto const values = to_view(sequence<std::int64_t>(each, 7 + each * rank()));
  // The next rank's keys; those of the last rank are not stored.
  auto const queries = to_view(sequence<std::uint32_t>(each, each * (rank() + 1)));
  auto const found = garbage<std::int64_t>(each);
  Directory table;
  Traffic const build = traffic_of([&] { table = {ON_WORLD, keys, values, options}; });
  Traffic const find = traffic_of([&] { table.find(Exec{}, queries, found, -1); });
  CHECK((to_vector(found) ==
         (is_last_rank() ? Numbers(each, -1) : sequence<std::int64_t>(each, 7 + each * (rank() + 1)))));
  CHECK(table.imbalance() < 1.15);
  CHECK(build.collectives <= 8);
  CHECK(find.collectives <= 5);
  for (Traffic const& sent : {build, find}) {
    CHECK(has_few_partners(sent) == (options.routing == hashgraph::Routing::automatic));
    CHECK(sent.most_in_flight <= 32);
  }
  Numbers const partners =
      concatenated({static_cast<std::int64_t>(std::max(build.partners.size(), find.partners.size()))});
  if (rank() == 0)
    std::cout << *std::max_element(partners.begin(), partners.end()) << " partners; " << build.collectives << " and "
              << find.collectives << " collectives\n";
}

TEST_CASE("every other call on many ranks has few partners", "[.many]") {
  auto const options = base_options();
  auto const keys = to_view(sequence<std::uint32_t>(200, 100L * rank()));
  auto const ids = sequence<Id>(200, 100L * rank());
  auto const values = to_view(sequence<std::int64_t>(200));
  Sharing sharing;
  CHECK(has_few_partners(traffic_of([&] {
    Directory const table(ON_WORLD, keys, values, options);
    CHECK(table.count_matches(Exec{}, keys) == 400L * ranks() - 200);
    CHECK(table.retrieve(Exec{}, keys).values.size() == (rank() == 0 || is_last_rank() ? 300 : 400));
    CHECK(summed(static_cast<std::int64_t>(hashgraph::count_by_key(ON_WORLD, keys, options).keys.size())) ==
          100L * ranks() + 100);
    sharing = sharing_of(ids, options);
  })));
  check_numbering(sharing, ids);
}

TEST_CASE("the first hop stays within a node", "[.many]") {
  ranks_a_node() = 10;
  auto options = base_options();
  options.routing = hashgraph::Routing::grid;
  Traffic const sent =
      traffic_of([&] { WorldTable<std::uint32_t>(ON_WORLD, to_view(sequence<std::uint32_t>(each)), options); });
  ranks_a_node() = 0;
  // With more ranks, a row is several nodes. The last node may lack ranks, and borrows those of the one before it.
  if (ranks() > 64 || rank() / 10 >= ranks() / 10 - 1) return;
  for (int const partner : sent.partners) CHECK((partner / 10 == rank() / 10 || partner % 10 == rank() % 10));
}

} // namespace testing
