// Keys that come out of one table share a sliver of its hashes. They must not crowd in the next.
#include "../support/buckets.hpp"

#include <catch2/catch_template_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

namespace testing {
namespace {

/// The first `size` integers that rank `part` of `parts` would own.
template <class Key>
std::vector<Key> part_of_a_rank(std::size_t size, std::uint64_t part, std::uint64_t parts) {
  std::vector<Key> keys;
  for (Key key = 0; keys.size() < size; ++key) {
    std::uint64_t const top = hashgraph::Murmur3<Key>{}(key) >> (8 * sizeof(Key) - 32);
    if (top * parts >> 32U == part) keys.push_back(key);
  }
  return keys;
}

} // namespace

TEMPLATE_TEST_CASE("one rank's part of a table spreads evenly over the buckets and ranks of the next", "[balance]",
                   std::uint32_t, std::int64_t) {
  constexpr std::uint64_t parts = 300;
  constexpr std::size_t size = 6000;
  auto const keys = part_of_a_rank<TestType>(size, GENERATE(0, 123, 299), parts);
  CHECK(longest_bucket(hashgraph::Table<TestType>(Exec{}, to_view(keys), base_options())) <= 10);
#if HASHGRAPH_HAS_MPI
  WorldTable<TestType> const set(ON_WORLD, to_view(keys), base_options());
  CHECK(set.imbalance() < 1.2);
  CHECK(longest_bucket(set.local()) <= 10 * ranks());
  CHECK((counts_of(set, keys) == Numbers(size, ranks())));
  Numbers const splits = set.splits();
  CHECK(splits.front() == 0);
  CHECK(splits.back() == std::int64_t{1} << 32);
  // Keys from outside the sliver have an owner too, and it is the one that the splits name.
  auto const others = set.build_aligned(Exec{}, to_view(sequence<TestType>(500)));
  for (auto const& table : {set, others}) {
    auto const stored = to_vector(table.local().csr().keys);
    CHECK(std::all_of(stored.begin(), stored.end(), [&](TestType key) {
      auto const top = static_cast<std::int64_t>(hashgraph::Murmur3<TestType>{}(key) >> (8 * sizeof(key) - 32));
      return top >= splits.at(rank()) && top < splits.at(rank() + 1);
    }));
  }
#endif
}

TEMPLATE_TEST_CASE("a slice of a table's keys spreads evenly in the next", "", std::uint32_t, std::int64_t) {
  hashgraph::Table<TestType> const whole(Exec{}, to_view(sequence<TestType>(20000)), base_options());
  auto const slice = Kokkos::subview(whole.csr().keys, std::pair{3000, 3500});
  hashgraph::Table<TestType> const alone(Exec{}, slice, base_options());
  for (auto const& table : {alone, whole.build_aligned(Exec{}, slice)}) {
    CHECK(longest_bucket(table) <= 10);
    CHECK(hashgraph::count_matches(Exec{}, whole, table) == 500);
    CHECK(hashgraph::count_matches(Exec{}, table, whole) == 500);
  }
}

} // namespace testing
