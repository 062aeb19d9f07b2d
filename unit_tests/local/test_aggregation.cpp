// count_by_key and reduce_by_key: what the scenarios do not show.
#include "../support/make_kind.hpp"
#include "../support/scenario.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <algorithm>

namespace testing {
namespace {

std::int64_t bytes_held = 0;
std::int64_t most_bytes_held = 0;

/// What the library allocates at the most.
std::int64_t peak_bytes_of(std::function<void()> const& work) {
  namespace tools = Kokkos::Tools::Experimental;
  auto const before = tools::get_callbacks();
  bytes_held = most_bytes_held = 0;
  tools::set_allocate_data_callback([](Kokkos_Profiling_SpaceHandle, char const*, void const*, std::uint64_t bytes) {
    most_bytes_held = std::max(most_bytes_held, bytes_held += static_cast<std::int64_t>(bytes));
  });
  tools::set_deallocate_data_callback([](Kokkos_Profiling_SpaceHandle, char const*, void const*, std::uint64_t bytes) {
    bytes_held -= static_cast<std::int64_t>(bytes);
  });
  work();
  tools::set_callbacks(before);
  return most_bytes_held;
}

} // namespace

TEST_CASE("a key that is most rows unbalances no rank and sends one row", "[balance]") {
  constexpr std::int64_t each = 4000;
  auto keys = sequence<std::uint32_t>(each, 1 + each * rank());
  keys.resize(5 * each, 0);
  auto const ones = to_view(Numbers(keys.size(), 1));
  traffic() = {};
  auto const counted = hashgraph::count_by_key(ON_WORLD, to_view(keys), base_options());
  auto const reduced = hashgraph::reduce_by_key(ON_WORLD, to_view(keys), ones, Combine{false}, base_options());
  CHECK(traffic().bytes <= 2 * (each + 1) * 12);
  for (Numbers const& mine : {to_vector(counted.counts), to_vector(reduced.values)}) {
    CHECK(mine.size() <= each * 11 / 10);
    CHECK(summed(std::count(mine.begin(), mine.end(), 1)) == each * ranks());
    CHECK(summed(std::count(mine.begin(), mine.end(), 4 * each * ranks())) == 1);
  }
}

TEST_CASE("aggregating takes no more memory for three times the rows", "[.big]") {
  Id const range = GENERATE(300, 90000);
  auto options = base_options();
  options.query_batch = 400000;
  auto const peak_for = [&](std::size_t rows) {
    Ids const ids = random_ids(rows, range, 1);
    auto const keys = to_view(Numbers(ids.begin(), ids.end()));
    return peak_bytes_of([&] {
      hashgraph::count_by_key(ON_WORLD, keys, options);
      hashgraph::reduce_by_key(ON_WORLD, keys, keys, Combine{false}, options);
    });
  };
  std::int64_t const for_few = peak_for(1200000);
  // The estimate of the keys is rough, and may size the tallies differently.
  CHECK(peak_for(3600000) < for_few * 3 / 2);
}

TEST_CASE("two keys of one Murmur3 hash have one order under stable, whatever else there is") {
  std::int64_t const lower = 0x170bf04f908df9d2;
  std::int64_t const higher = 0x480baf578aa4bc78;
  CHECK(hashgraph::Murmur3<std::int64_t>{}(lower) == hashgraph::Murmur3<std::int64_t>{}(higher));
  auto options = base_options();
  options.stable = true;
  for (std::size_t others = 0; others < 8; ++others) {
    Numbers keys = sequence<std::int64_t>(others);
    keys.insert(keys.end(), {higher, lower});
    auto const of_table = WorldTable<std::int64_t>(ON_WORLD, to_view(keys), options).distinct(Exec{});
    Numbers const listed = concatenated(to_vector(of_table.keys));
    CHECK(std::find(listed.begin(), listed.end(), higher) - std::find(listed.begin(), listed.end(), lower) == 1);
    CHECK(concatenated(to_vector(hashgraph::count_by_key(ON_WORLD, to_view(keys), options).keys)) == listed);
  }
}

TEST_CASE("aggregating refuses wrong lengths and options on all ranks") {
  auto const keys = to_view(sequence<std::uint32_t>(10));
  auto const values = to_view(sequence<std::int64_t>(is_last_rank() ? 9 : 10));
  auto options = base_options();
  check_error([&] { hashgraph::reduce_by_key(ON_WORLD, keys, values, Combine{false}, options); },
              {"hashgraph::reduce_by_key", "10 keys", "9 values"});
  if (is_last_rank()) options.query_batch = -1;
  check_error([&] { hashgraph::count_by_key(ON_WORLD, keys, options); }, {"hashgraph::count_by_key", "query_batch"});
}

} // namespace testing
