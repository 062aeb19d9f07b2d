// Skewed, repeated and few keys, at sizes where the host path changes its ways.
#include "../support/make_kind.hpp"
#include "../support/scenario.hpp"
#include "../support/shapes.hpp"

#include <catch2/catch_template_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

namespace testing {
namespace {

/// Ids are below twice the rows, so an array is the oracle.
template <class Key>
void check_counts(Ids const& ids, Ids const& queries, hashgraph::Options const& options) {
  Numbers copies(2 * ids.size() + 2);
  for (Id const id : ids) ++copies[id];
  Numbers expected;
  for (Id const id : queries) expected.push_back(copies[id]);
  auto const keys = keys_of<IntegerMaker<Key>>(ids);
  hashgraph::Table<Key> const table(Exec{}, keys, options);
  CHECK((counts_of(table, std::vector<Key>(queries.begin(), queries.end())) == expected));
  // A tenth more than a plain table.
  CHECK(static_cast<double>(table.bytes()) <= 1.1 * static_cast<double>(ids.size() * (sizeof(Key) + 4) + 4));

  auto const ones = to_view(Numbers(ids.size(), 1));
  auto const summed = hashgraph::reduce_by_key(Exec{}, keys, ones, Combine{false}, options);
  Numbers const listed = ids_of<IntegerMaker<Key>>(summed.keys);
  Numbers const sums = to_vector(summed.values);
  Numbers got(copies.size());
  for (std::size_t i = 0; i < listed.size(); ++i) got.at(listed[i]) = sums[i];
  CHECK((got == copies));
  CHECK(listed.size() + std::count(copies.begin(), copies.end(), 0) == copies.size());
}

} // namespace

TEMPLATE_TEST_CASE("every shape of keys is exact at every size, in at most a tenth more memory than a plain table",
                   "[.big]", std::uint32_t, std::int64_t) {
  // Counted without a sample, sampled but sorted whole, in pieces, and with more keys than a dictionary holds.
  std::size_t const size = GENERATE(1000, 4097, 50000, 420000);
  auto const shapes = all_shapes();
  for (std::size_t i = rank(); i < shapes.size(); i += ranks()) {
    Shape const& shape = shapes[i];
    CAPTURE(size, shape.name);
    check_counts<TestType>(shape.ids(size, size), shape.ids(size, size, true), base_options());
  }
}

TEST_CASE("keys that begin in runs and go on without are exact", "[.big]") {
  Ids const runs = Shape{Shape::Kind::runs, 12, ""}.ids(150000, 1);
  Ids const apart = Shape{Shape::Kind::copies, 3, ""}.ids(450000, 2);
  Ids const ids = joined(joined(runs, apart), joined(runs, apart));
  check_counts<std::uint32_t>(ids, apart, base_options());
}

TEST_CASE("queries in runs are exact in a plain table beyond the cache", "[.big]") {
  Ids const runs = Shape{Shape::Kind::runs, 12, ""}.ids(400000, 1, true);
  check_counts<std::int64_t>(random_ids(1000000, 1000000, 2), runs, base_options());
}

TEST_CASE("pieces of repeated keys may share a bucket, or have none to themselves") {
  Scenario scenario{random_ids(6000, 900, 1), random_ids(500, 1200, 2)};
  scenario.options.local_bins = GENERATE(7, 300);
  scenario.options.hash_range = GENERATE(3, 1001);
  check_scenario(main_kinds()[scenario.options.local_bins % 2], scenario);
}

#if HASHGRAPH_HAS_MPI
TEST_CASE("a table without values sends about its different keys, and has the same parts as one with", "[balance]") {
  constexpr std::size_t each = 8000;
  bool const has_hot_key = GENERATE(false, true);
  Numbers keys = sequence<std::int64_t>(each, each * rank());
  for (auto& key : keys) key = has_hot_key ? (key % 10 != 0 ? -1 : key) : key % (each / 40);
  auto const on_device = to_view(keys);
  WorldTable<std::int64_t, std::int64_t> const map(ON_WORLD, on_device, on_device, base_options());
  auto options = base_options();
  options.routing = hashgraph::Routing::direct;
  traffic() = {};
  WorldTable<std::int64_t> const set(ON_WORLD, on_device, options);
  auto const aligned = set.build_aligned(Exec{}, on_device);
  // Each of the two sends a key and its count, for a tenth of the rows or a fortieth.
  CHECK(traffic().bytes <= 2 * 16 * static_cast<std::int64_t>(has_hot_key ? each / 10 + 1 : each / 40));
  for (auto const& table : {set, aligned}) {
    CHECK(table.size() == static_cast<std::int64_t>(each) * ranks());
    CHECK(table.rank_sizes() == map.rank_sizes());
    CHECK(table.splits() == map.splits());
    CHECK(counts_of(table, Numbers{-1, 0, 10, 199, -2}) ==
          (has_hot_key ? Numbers{7200L * ranks(), 1, 1, 0, 0}
                       : Numbers{0, 40L * ranks(), 40L * ranks(), 40L * ranks(), 0}));
  }
}

TEST_CASE("a hot key among unique ones floods no rank", "[balance]") {
  // With 5 ranks or more, half of all rows are more than twice a rank's share.
  constexpr std::int64_t each = 3000;
  Numbers keys = sequence<std::int64_t>(each, each * rank());
  keys.resize(2 * each, -1);
  auto options = base_options();
  options.routing = hashgraph::Routing::direct;
  traffic() = {};
  WorldTable<std::int64_t> const set(ON_WORLD, to_view(keys), options);
  for (auto const& [partner, bytes] : traffic().bytes_to) CHECK((ranks() < 5 || bytes < 8 * each));
  keys.resize(each + 1);
  Numbers expected(each, 1);
  expected.push_back(each * ranks());
  CHECK((counts_of(set, keys) == expected));
  CHECK(10 * set.local().bytes() <= 11 * 12 * set.local().size());
}
#endif

} // namespace testing
