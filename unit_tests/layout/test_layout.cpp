// How the keys lie in a table: what its speed and memory rest on, checked without a clock.
#include "../support/buckets.hpp"
#include "../support/scenario.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <algorithm>
#include <map>

namespace testing {

struct Identity {
  KOKKOS_FUNCTION std::uint32_t operator()(std::uint32_t key) const { return key; }
};

struct CountingEqual {
  std::int64_t* comparisons;

  KOKKOS_FUNCTION bool operator()(std::uint32_t a, std::uint32_t b) const {
    Kokkos::atomic_add(comparisons, std::int64_t{1});
    return a == b;
  }
};

using CountingSet = hashgraph::Table<std::uint32_t, void, Space, Identity, CountingEqual>;

TEST_CASE("the CSR arrays hold every key with its values") {
  Ids const ids = random_ids(2000, GENERATE(4000, 50), 1);
  std::vector<std::uint32_t> const keys(ids.begin(), ids.end());
  auto options = base_options();
  options.stable = true;
  options.wide_offsets = GENERATE(false, true);
  hashgraph::Table<std::uint32_t, std::int64_t> const map(Exec{}, to_view(keys),
                                                          to_view(sequence<std::int64_t>(keys.size())), options);
  auto const csr = map.csr();
  auto const stored = to_vector(csr.keys);
  auto const values = to_vector(csr.values);
  Numbers const runs = csr.runs.size() != 0 ? offsets_of(csr.runs) : sequence<std::int64_t>(stored.size() + 1);
  std::map<std::uint32_t, Numbers> expected;
  std::map<std::uint32_t, Numbers> got;
  for (std::size_t row = 0; row < keys.size(); ++row) expected[keys[row]].push_back(static_cast<std::int64_t>(row));
  for (std::size_t i = 0; i < stored.size(); ++i) {
    got[stored[i]].insert(got[stored[i]].end(), values.begin() + runs[i], values.begin() + runs[i + 1]);
  }
  CHECK((got == expected));
  Numbers const offsets = offsets_of(csr.offsets);
  CHECK(std::is_sorted(offsets.begin(), offsets.end()));
  CHECK(offsets.front() == 0);
  CHECK(offsets.back() == static_cast<std::int64_t>(stored.size()));
  CHECK((csr.offsets.wide.size() != 0) == options.wide_offsets);
}

TEST_CASE("unique keys take 8 bytes each, and repeated ones far less") {
  auto keys = sequence<std::uint32_t>(20000);
  CHECK(hashgraph::Table<std::uint32_t>(Exec{}, to_view(keys), base_options()).bytes() <= 8 * 20000 + 8);
  for (auto& key : keys) key /= 100;
  // The arrays take 12 bytes a key, and a CPU's shortcut 16, which more keys in a bucket turn off.
  auto options = base_options();
  CHECK(hashgraph::Table<std::uint32_t>(Exec{}, to_view(keys), options).bytes() <= (12 + 16) * 200 + 16);
  options.load_factor = 5;
  CHECK(hashgraph::Table<std::uint32_t>(Exec{}, to_view(keys), options).bytes() <= 8 * 200 + 4 * 40 + 16);
}

TEST_CASE("keys that differ only in their high word spread evenly") {
  Numbers keys = sequence<std::int64_t>(8000);
  for (auto& key : keys) key <<= 32;
  CHECK(longest_bucket(hashgraph::Table<std::int64_t>(Exec{}, to_view(keys), base_options())) <= 10);
}

TEST_CASE("the identity spreads sequential and strided keys evenly") {
  auto keys = sequence<std::uint32_t>(8000);
  std::uint32_t const stride = GENERATE(1, 1U << 16U);
  for (auto& key : keys) key *= stride;
  auto const comparisons = to_view(Numbers{0});
  CHECK(longest_bucket(CountingSet(Exec{}, to_view(keys), base_options(), nullptr, {}, {comparisons.data()})) <= 10);
}

TEST_CASE("no query scans the copies of a hot key") {
  // The hot key is most of the table, or a small part of it. Either way other keys share its bucket.
  auto const [unique, copies] = GENERATE(table<std::size_t, std::size_t>({{1000, 100000}, {20000, 5000}}));
  auto keys = sequence<std::uint32_t>(unique);
  keys.insert(keys.end(), copies, 7);
  auto options = base_options();
  options.hash_range = static_cast<std::int64_t>(unique / 8);
  auto const comparisons = to_view(Numbers{0});
  CountingSet const set(Exec{}, to_view(keys), options, nullptr, {}, {comparisons.data()});
  auto const other = set.build_aligned(Exec{}, to_view(keys));
  auto const pairs = static_cast<std::int64_t>(unique - 1 + (copies + 1) * (copies + 1));
  auto const budget = static_cast<std::int64_t>(20 * keys.size());
  Kokkos::deep_copy(comparisons, 0);
  CHECK(set.count_matches(Exec{}, to_view(keys)) == pairs);
  CHECK(to_vector(comparisons)[0] < budget);
  Kokkos::deep_copy(comparisons, 0);
  CHECK(hashgraph::count_matches(Exec{}, set, other) == pairs);
  CHECK(to_vector(comparisons)[0] < budget);
}

#if HASHGRAPH_HAS_MPI
TEST_CASE("ranks hold equal shares of uniform keys", "[balance]") {
  constexpr std::int64_t each = 20000;
  auto const keys = sequence<std::uint32_t>(each, each * rank());
  WorldTable<std::uint32_t> const set(ON_WORLD, to_view(keys), base_options());
  CHECK(set.rank_sizes() == concatenated({set.local().size()}));
  CHECK(set.local().size() <= each * 105 / 100);
  CHECK(set.imbalance() ==
        static_cast<double>(*std::max_element(set.rank_sizes().begin(), set.rank_sizes().end())) / each);
  CHECK((counts_of(set, keys) == Numbers(each, 1)));

  Numbers const splits = set.splits();
  CHECK(splits.front() == 0);
  CHECK(splits.back() == std::int64_t{1} << 32);
  auto const stored = to_vector(set.local().csr().keys);
  CHECK(std::all_of(stored.begin(), stored.end(), [&](std::uint32_t key) {
    std::int64_t const hash = hashgraph::Murmur3<std::uint32_t>{}(key);
    return hash >= splits.at(rank()) && hash < splits.at(rank() + 1);
  }));
}

TEST_CASE("a hash range that is no power of two fills every rank's buckets evenly", "[.big]") {
  auto options = base_options();
  options.hash_range = 32768001;
  constexpr std::int64_t each = 160000;
  WorldTable<std::uint32_t> const set(ON_WORLD, to_view(sequence<std::uint32_t>(each, each * rank())), options);
  Numbers const offsets = offsets_of(set.local().csr().offsets);
  // A rank's own part is large enough to reorder these queries, most of which belong to other ranks.
  CHECK(set.local().count_matches(Exec{}, to_view(sequence<std::uint32_t>(5000000))) == set.local().size());
  std::size_t const buckets = offsets.size() - 1;
  CHECK(std::abs(summed(static_cast<std::int64_t>(buckets)) - options.hash_range) <= ranks());
  for (std::size_t part = 0; part < 16; ++part) {
    CHECK(std::abs(offsets[buckets * (part + 1) / 16] - offsets[buckets * part / 16] - each / 16) < each / 16 / 10);
  }
}
#endif

} // namespace testing
