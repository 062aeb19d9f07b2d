// The views and value types that calls accept, and the arguments that they refuse.
#include "../support/scenario.hpp"
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <cmath>

namespace testing {

using Map = WorldTable<std::uint32_t, std::int64_t>;

/// Too large to be staged in scratch, and of no size that a vector register has.
struct Record {
  std::int32_t numbers[9];
};

TEST_CASE("views may be const, unmanaged, subviews or strided, and are left unchanged") {
  auto const words = sequence<std::uint32_t>(30, 100L * rank());
  auto const memory = to_view(words);
  auto const numbers = to_view(sequence<std::int64_t>(20, 1000));
  Kokkos::View<std::uint32_t const*, Kokkos::LayoutStride, Space> const every_third(memory.data(),
                                                                                    Kokkos::LayoutStride(10, 3));
  Kokkos::View<std::int64_t const*, Kokkos::LayoutStride, Space> const every_second(numbers.data(),
                                                                                    Kokkos::LayoutStride(10, 2));
  Map const map(ON_WORLD, every_third, every_second, base_options());
  CHECK(to_vector(memory) == words);
  Kokkos::deep_copy(numbers, 0);

  auto const out = to_view(Numbers(8, 7));
  Kokkos::View<std::int64_t*, Kokkos::LayoutStride, Space> const odd_slots(out.data() + 1, Kokkos::LayoutStride(4, 2));
  map.find(Exec{}, Kokkos::subview(memory, std::pair{3, 7}), odd_slots, -1);
  CHECK(to_vector(out) == Numbers{7, 1002, 7, -1, 7, -1, 7, 1004});
  CHECK(map.count_matches(Exec{}, every_third) == 10L * ranks());
}

TEST_CASE("a value may be any trivially copyable type") {
  std::uint32_t const different = GENERATE(600, 20);
  auto keys = sequence<std::uint32_t>(600);
  std::vector<Record> records;
  for (auto& key : keys) {
    key %= different;
    records.push_back({{static_cast<std::int32_t>(key), 1, 2, 3, 4, 5, 6, 7, ~static_cast<std::int32_t>(key)}});
  }
  WorldTable<std::uint32_t, Record> const map(ON_WORLD, to_view(keys), to_view(records), base_options());
  auto const out = garbage<Record>(keys.size());
  map.find(Exec{}, to_view(keys), out, Record{});
  CHECK(std::memcmp(to_vector(out).data(), records.data(), records.size() * sizeof(Record)) == 0);
}

TEST_CASE("wrong lengths on one rank are one error on all, and the table stays usable") {
  auto const keys = to_view(sequence<std::uint32_t>(10));
  auto const right = to_view(sequence<std::int64_t>(10));
  auto const wrong = to_view(sequence<std::int64_t>(is_last_rank() ? 9 : 10));
  check_error([&] { Map(ON_WORLD, keys, wrong, base_options()); }, {"Table", "10 keys", "9 values"});
  Map const map(ON_WORLD, keys, right, base_options());
  check_error([&] { map.count(Exec{}, keys, wrong); }, {"hashgraph::count", "10 queries", "of 9"});
  check_error([&] { map.find(Exec{}, keys, wrong, 0); }, {"hashgraph::find", "10 queries", "of 9"});
  check_error([&] { map.contains(Exec{}, keys, garbage<bool>(wrong.size())); }, {"hashgraph::contains", "of 9"});
  CHECK(counts_of(map, sequence<std::uint32_t>(2, 9)) == Numbers{ranks(), 0});
}

TEST_CASE("a bad option on one rank is one error on all") {
  using Options = hashgraph::Options;
  std::vector<std::pair<char const*, void (*)(Options&)>> const faults{
      {"load_factor is 0", [](Options& o) { o.load_factor = 0; }},
      {"load_factor is -1", [](Options& o) { o.load_factor = -1; }},
      {"load_factor is nan", [](Options& o) { o.load_factor = NAN; }},
      {"load_factor is inf", [](Options& o) { o.load_factor = INFINITY; }},
      {"max_message_bytes is 0", [](Options& o) { o.max_message_bytes = 0; }},
      {"hash_range is -2", [](Options& o) { o.hash_range = -2; }},
      {"global_bins is 16777217", [](Options& o) { o.global_bins = (1 << 24) + 1; }},
      {"local_bins is -1", [](Options& o) { o.local_bins = -1; }},
      {"path is 9", [](Options& o) { o.path = static_cast<hashgraph::Path>(9); }},
      {"team_size is 3", [](Options& o) { o.team_size = 3; }},
      {"scratch_bytes is 8", [](Options& o) { o.scratch_bytes = 8; }},
      {"transport is 9", [](Options& o) { o.transport = static_cast<hashgraph::Transport>(9); }},
      {"staging_bytes is 1", [](Options& o) { o.staging_bytes = 1; }},
      {"query_batch is -1", [](Options& o) { o.query_batch = -1; }}};
  auto const keys = to_view(sequence<std::uint32_t>(10));
  for (auto const& [message, spoil] : faults) {
    auto options = base_options();
    if (is_last_rank()) spoil(options);
    check_error([&] { WorldTable<std::uint32_t>(ON_WORLD, keys, options); }, {message});
    check_error([&] { hashgraph::inner_join(ON_WORLD, keys, keys, options); }, {"hashgraph::inner_join", message});
  }
}

TEST_CASE("a count that does not fit the output's type is an error with its size") {
  WorldTable<std::uint32_t> const set(ON_WORLD, to_view(std::vector<std::uint32_t>(rank() == 0 ? 256 : 0, 3)),
                                      base_options());
  auto const out = garbage<std::uint8_t>(1);
  check_error([&] { set.count(Exec{}, to_view(sequence<std::uint32_t>(1, is_last_rank() ? 3 : 4)), out); },
              {"count of 256", "255"});
  set.count(Exec{}, to_view(sequence<std::uint32_t>(1, 4)), out);
  CHECK(to_vector(out)[0] == 0);
}

TEST_CASE("a result too large to allocate is an error with its size", "[.big]") {
  auto const keys = to_view(std::vector<std::uint32_t>(is_last_rank() ? 1U << 21U : 0, 3));
  Map const map(ON_WORLD, keys, garbage<std::int64_t>(keys.size()), base_options());
  check_error([&] { map.retrieve(Exec{}, keys); }, {"hashgraph::retrieve", "cannot allocate 35184372088832 bytes"});
  CHECK(map.count_matches(Exec{}, keys) == std::int64_t{1} << 42);
}

} // namespace testing
