// Past 32 bits. Opt-in, since it needs 20 GB: `scripts/test large`.
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>

#include <sys/resource.h>

#include <iostream>

namespace testing {

template <class T>
Array<T> residues(std::int64_t size, std::int64_t modulus) {
  Array<T> items(Kokkos::view_alloc(Kokkos::WithoutInitializing, std::string("test")), size);
  Kokkos::parallel_for(
      "test", Kokkos::RangePolicy<Exec, Kokkos::IndexType<std::int64_t>>(0, size),
      KOKKOS_LAMBDA(std::int64_t i) { items(i) = static_cast<T>(i % modulus); });
  return items;
}

std::int64_t sum_of(Array<std::int8_t> const& items) {
  std::int64_t total = 0;
  Kokkos::parallel_reduce(
      "test", Kokkos::RangePolicy<Exec, Kokkos::IndexType<std::int64_t>>(0, static_cast<std::int64_t>(items.size())),
      KOKKOS_LAMBDA(std::int64_t i, std::int64_t & sum) { sum += items(i); }, total);
  return total;
}

void print_peak_memory() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::cout << "rank " << rank() << ": peak resident memory " << usage.ru_maxrss / 1024 << " MiB\n";
}

TEST_CASE("more than 2^32 keys, queries and copies on one rank", "[.large-keys]") {
  constexpr std::int64_t each = 1431655767;
  auto const keys = residues<std::int8_t>(3 * each, 3);
  static_assert(3 * each > std::int64_t{1} << 32);
  {
    hashgraph::Table<std::int8_t> const set(Exec{}, keys);
    CHECK(set.size() == 3 * each);
    // The absent key comes first: for AVX-512, GCC 12.2 compiles `Numbers{each, each, each, 0}` as four of `each`.
    CHECK(counts_of(set, sequence<std::int8_t>(4, -1)) == Numbers{0, each, each, each});
    CHECK(set.count_matches(Exec{}, keys) == 3 * each * each);
    CHECK(hashgraph::count_matches(Exec{}, set, set) == 3 * each * each);
  }
  hashgraph::Table<std::int8_t, std::int8_t> const map(Exec{}, keys, keys);
  auto const found = map.retrieve(Exec{}, to_view(sequence<std::int8_t>(4)));
  CHECK(to_vector(found.offsets) == Numbers{0, each, 2 * each, 3 * each, 3 * each});
  CHECK(sum_of(found.values) == 3 * each);
  print_peak_memory();
}

TEST_CASE("more than 2^63 matches are an error", "[.large-keys]") {
  constexpr std::int64_t copies = (std::int64_t{1} << 32) + 1;
  hashgraph::Table<std::int8_t> const set(Exec{}, residues<std::int8_t>(copies, 1));
  CHECK(counts_of(set, sequence<std::int8_t>(2)) == Numbers{copies, 0});
  check_error([&] { hashgraph::count_matches(Exec{}, set, set); }, {"does not fit in 63 bits"});
}

#if HASHGRAPH_HAS_MPI
TEST_CASE("more than 2 GiB from one rank to another", "[.large-messages]") {
  REQUIRE(ranks() == 2);
  constexpr std::int64_t size = 600000000;
  auto options = base_options();
  options.max_message_bytes = INT64_MAX;
  WorldTable<std::int64_t> const set(ON_WORLD, residues<std::int64_t>(rank() == 0 ? size : 0, 100000), options);
  CHECK(set.rank_sizes()[1] * 8 > std::int64_t{1} << 31);
  CHECK((counts_of(set, sequence<std::int64_t>(100000)) == Numbers(100000, size / 100000)));
  print_peak_memory();
}
#endif

} // namespace testing
