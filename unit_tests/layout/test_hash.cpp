#include <hashgraph/detail/layout/bucket_map.hpp>
#include <hashgraph/hash.hpp>

#include <catch2/catch_test_macros.hpp>

#include <array>
#include <cmath>
#include <random>

#if TESTS_HAVE_MURMURHASH
#include <murmurhash.h>
#endif

namespace testing {

#if TESTS_HAVE_MURMURHASH
template <std::size_t... Sizes>
void compare_with_libmurmurhash() {
  std::mt19937 random(1); // NOLINT(cert-msc51-cpp): a test repeats itself
  auto const compare = [&](auto key) {
    for (int trial = 0; trial < 50; ++trial) {
      for (auto& byte : key) byte = static_cast<unsigned char>(random());
      std::uint32_t narrow = 0;
      std::array<std::uint64_t, 2> wide{};
      lmmh_x86_32(key.data(), key.size(), 0, &narrow);
      lmmh_x64_128(key.data(), key.size(), 0, wide.data());
      CHECK(hashgraph::Murmur3<decltype(key)>{}(key) == (key.size() <= 4 ? narrow : wide[0]));
    }
  };
  (compare(std::array<unsigned char, Sizes>{}), ...);
}
#endif

TEST_CASE("Murmur3 agrees with libmurmurhash") {
#if TESTS_HAVE_MURMURHASH
  compare_with_libmurmurhash<1, 2, 3, 4, 5, 8, 9, 12, 15, 16, 17, 24, 32, 41>();
#else
  SKIP("libmurmurhash is not installed");
#endif
}

TEST_CASE("floats are one key for both zeros and one for all NaNs") {
  hashgraph::Murmur3<float> const hash;
  hashgraph::KeyEqual<float> const equal;
  for (auto const& [a, b] : {std::pair{0.0F, -0.0F}, std::pair{std::nanf("1"), -std::nanf("77")}}) {
    CHECK(equal(a, b));
    CHECK(hash(a) == hash(b));
  }
  CHECK_FALSE(equal(INFINITY, NAN));
  CHECK_FALSE(equal(INFINITY, -INFINITY));
  CHECK_FALSE(equal(0.0F, std::nextafter(0.0F, 1.0F)));
}

TEST_CASE("a hash is scaled to more than 2^32 buckets as by integers of 128 bits") {
  std::mt19937_64 random(1); // NOLINT(cert-msc51-cpp): a test repeats itself
  int wrong = 0;
  for (int trial = 0; trial < 10000; ++trial) {
    std::uint64_t const hash = trial == 0 ? UINT64_MAX : random();
    std::uint64_t const range = trial == 0 ? UINT64_MAX : random() >> trial % 31 | std::uint64_t{1} << 32;
    wrong += hashgraph::detail::scale(hash, range) != static_cast<__uint128_t>(hash) * range >> 64 ? 1 : 0;
  }
  CHECK(wrong == 0);
}

} // namespace testing
