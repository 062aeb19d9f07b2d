#include "../support/scenario.hpp"
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <algorithm>

namespace testing {
namespace {

using Pairs = std::vector<std::pair<std::int64_t, std::int64_t>>;

/// By nested loops, in the order of a stable join: the pairs of these left rows, then these right rows if alone.
Pairs expected_pairs(Ids const& left, Ids const& right, Pairs const& rows, bool keep_left, bool keep_right) {
  Pairs pairs;
  for (auto l = rows[0].first; l < rows[0].second; ++l) {
    std::size_t const before = pairs.size();
    for (std::size_t r = 0; r < right.size(); ++r) {
      if (left[l] == right[r]) pairs.emplace_back(l, r);
    }
    if (keep_left && pairs.size() == before) pairs.emplace_back(l, -1);
  }
  for (auto r = rows[1].first; keep_right && r < rows[1].second; ++r) {
    if (std::find(left.begin(), left.end(), right[r]) == left.end()) pairs.emplace_back(-1, r);
  }
  return pairs;
}

void check_pairs(hashgraph::Joined<Space> const& joined, Pairs expected, bool stable) {
  auto const left = to_vector(joined.left);
  auto const right = to_vector(joined.right);
  CHECK(left.size() == right.size());
  Pairs got;
  for (std::size_t i = 0; i < std::min(left.size(), right.size()); ++i) got.emplace_back(left[i], right[i]);
  if (!stable) {
    std::sort(got.begin(), got.end());
    std::sort(expected.begin(), expected.end());
  }
  CHECK((got == expected));
}

template <class... Where>
void check_joins(Ids const& left, Ids const& right, Pairs const& rows, bool stable, Where const&... where) {
  auto const l = to_view(std::vector<std::uint32_t>(left.begin() + rows[0].first, left.begin() + rows[0].second));
  auto const r = to_view(std::vector<std::uint32_t>(right.begin() + rows[1].first, right.begin() + rows[1].second));
  auto options = base_options();
  options.stable = stable;
  check_pairs(hashgraph::inner_join(where..., l, r, options), expected_pairs(left, right, rows, false, false), stable);
  check_pairs(hashgraph::left_join(where..., l, r, options), expected_pairs(left, right, rows, true, false), stable);
  check_pairs(hashgraph::full_join(where..., l, r, options), expected_pairs(left, right, rows, true, true), stable);
}

void check_joins(Ids const& left, Ids const& right) {
  bool const stable = GENERATE(false, true);
  CAPTURE(stable);
  check_joins(left, right, {{0, left.size()}, {0, right.size()}}, stable, Exec{});
#if HASHGRAPH_HAS_MPI
  check_joins(left, right, {rows_of_rank(left.size(), Spread::uneven), rows_of_rank(right.size(), Spread::even)},
              stable, ON_WORLD);
#endif
}

} // namespace

TEST_CASE("joins agree with nested loops") {
  auto const [left_size, right_size, range] = GENERATE(table<std::size_t, std::size_t, Id>(
      {{700, 500, 900}, {300, 400, 12}, {0, 20, 9}, {20, 0, 9}, {0, 0, 1}, {90, 90, 1}}));
  CAPTURE(left_size, right_size, range);
  check_joins(skewed_ids(left_size, range, 1), random_ids(right_size, range + 1, 2));
}

TEST_CASE("joins with unique right keys agree with nested loops") {
  // Some left rows have a partner, all, or none. 255 and 256 right rows lie on either side of one byte.
  auto const [right_size, first] =
      GENERATE(table<std::size_t, std::int64_t>({{255, 100}, {256, 100}, {700, 0}, {1, 5000}}));
  CAPTURE(right_size, first);
  check_joins(joined(random_ids(2100, 600, 3), Ids(300, 355)), sequence<Id>(right_size, first));
}

TEST_CASE("an inner join in batches agrees with nested loops, whether its first rows have partners or not") {
  Ids const with = random_ids(1300, 110, 4);
  Ids const without = sequence<Id>(900, 5000);
  Ids const left = GENERATE(false, true) ? joined(with, without) : joined(without, with);
  Ids const right = sequence<Id>(100);
  auto options = base_options();
  options.query_batch = GENERATE(1, 500, 1100);
  auto const pairs = hashgraph::inner_join(Exec{}, to_view(std::vector<std::uint32_t>(left.begin(), left.end())),
                                           to_view(sequence<std::uint32_t>(100)), options);
  check_pairs(pairs, expected_pairs(left, right, {{0, left.size()}, {0, 0}}, false, false), true);
}

TEST_CASE("joins with one repeated right key among unique ones agree with nested loops") {
  Ids const right = joined(sequence<Id>(600), Ids(GENERATE(1, 90), 7));
  check_joins(sequence<Id>(300, GENERATE(0, 8)), right);
}

} // namespace testing
