// Cutting the hashes between ranks, however many.
#include "../support/views.hpp"

#include <hashgraph/detail/ranks/splits.hpp>

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <algorithm>

namespace testing {

using hashgraph::detail::BinMap;
using hashgraph::detail::finer_bins;
using hashgraph::detail::first_hashes;
using hashgraph::detail::split_bins;
using hashgraph::detail::split_hashes;

TEST_CASE("splits follow the counts and cover every bin") {
  CHECK(split_bins({0, 0, 6, 1, 1, 1, 1, 1, 1, 0}, 2) == Numbers{0, 3, 10});
  CHECK(split_bins({0, 0, 0, 0}, 2) == Numbers{0, 2, 4});
  CHECK(split_hashes({4}, {0, 0, 9, 1}, 3, false).owners == std::vector<std::uint32_t>{0, 0, 1, 2, 2});
  CHECK(split_bins({9}, 3) == Numbers{0, 0, 1, 1});
  CHECK(split_bins({1L << 60, 1L << 60, 1L << 60}, 3) == Numbers{0, 1, 2, 3});
}

TEST_CASE("bins close in on keys that crowd, until they are single hashes") {
  auto const finer = finer_bins({4}, {0, 0, 9000, 0}, {0, 2, 4}).value_or(BinMap{});
  CHECK(Numbers{finer.range, finer.first, finer.last} == Numbers{16, 8, 11});
  CHECK(first_hashes(finer, {0, 0, 1, 4, 4}) == Numbers{0, 0, 9L << 28, 1L << 32, 1L << 32});
  CHECK_FALSE(finer_bins({4}, {0, 4500, 4500, 0}, {0, 2, 4}));
  CHECK(finer_bins({4}, {9, 0, 9000, 9}, {0, 2, 4}).value_or(BinMap{}).first == 8);
  CHECK_FALSE(finer_bins({4}, {900, 0, 9000, 0}, {0, 2, 4}));
  CHECK_FALSE(finer_bins({1U << 31U, 8, 11}, {0, 0, 9000, 0}, {0, 2, 4}));
}

TEST_CASE("more ranks than bins get even shares, unless keys repeat so much that it pays to count again") {
  constexpr int many = 100000;
  Numbers counts(hashgraph::detail::default_global_bins(many), std::int64_t{1} << 30);
  CHECK(counts.size() == 4096);
  auto const even = split_hashes({4096}, counts, many, true);
  CHECK_FALSE(even.count_again);
  std::int64_t wrong = 0;
  for (std::int64_t rank = 0; rank <= many; ++rank) wrong += even.first_hashes.at(rank) != (rank << 32) / many;
  CHECK(wrong == 0);
  counts[77] += std::int64_t{1} << 25;
  CHECK(split_hashes({4096}, counts, many, true).count_again.value_or(BinMap{}).bins() >= 32L * many);
  CHECK_FALSE(split_hashes({4096}, counts, many, false).count_again);
  CHECK(split_hashes({2}, {300, 100}, 4, true).first_hashes ==
        Numbers{0, (1L << 31) / 3, (1L << 32) / 3, 1L << 31, 1L << 32});
}

TEST_CASE("a key goes to the rank whose range holds its hash, within a bin too") {
  namespace detail = hashgraph::detail;
  int const many = GENERATE(7, 5000);
  Numbers counts = sequence<std::int64_t>(64);
  counts[40] = counts[63] = 0;
  auto const splits = split_hashes({64}, counts, many, true);
  auto const keys = sequence<std::uint32_t>(3000);
  auto const on_device = to_view(keys);
  auto const owners = to_view(splits.owners);
  auto const cuts = to_view(splits.cuts);
  auto const labels = garbage<std::uint32_t>(keys.size());
  using Hasher = detail::Hasher<std::uint32_t, hashgraph::Murmur3<std::uint32_t>>;
  auto const ctx = detail::make_context<Space>(Exec{}, base_options(), nullptr);
  detail::path::write_labels(ctx, detail::input_of<std::uint32_t>(ctx, on_device),
                             detail::OwnerOf<Hasher>{{{}, {64}}, owners.data(), cuts.data()}, labels.data());
  std::vector<std::uint32_t> expected(keys.size());
  std::transform(keys.begin(), keys.end(), expected.begin(), [&](std::uint32_t key) {
    auto const& firsts = splits.first_hashes;
    return std::upper_bound(firsts.begin(), firsts.end(), hashgraph::Murmur3<std::uint32_t>{}(key)) - firsts.begin() -
           1;
  });
  CHECK((to_vector(labels) == expected));
}

} // namespace testing
