#include "scenario.hpp"

#include <catch2/catch_test_macros.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace testing {
namespace {

/// The rows of each key, in order, by a sort.
class Oracle {
public:
  Oracle(Kind const& kind, Ids const& keys) : canonical_(kind.canonical) {
    std::vector<std::pair<Id, std::int64_t>> sorted;
    for (Id const key : keys) sorted.emplace_back(canonical_(key), sorted.size());
    std::sort(sorted.begin(), sorted.end());
    for (auto const& [id, row] : sorted) {
      if (ids_.empty() || ids_.back() != id) ids_.push_back(id);
      rows_.resize(ids_.size());
      rows_.back().push_back(row);
    }
  }

  Numbers const& rows(Id id) const {
    auto const found = std::lower_bound(ids_.begin(), ids_.end(), canonical_(id));
    return found != ids_.end() && *found == canonical_(id) ? rows_[found - ids_.begin()] : none_;
  }

  std::int64_t count(Id id) const { return static_cast<std::int64_t>(rows(id).size()); }
  std::int64_t sum(Id id) const {
    Numbers const& all = rows(id);
    return std::accumulate(all.begin(), all.end(), std::int64_t{0});
  }
  Ids const& distinct() const { return ids_; }

private:
  Id (*canonical_)(Id);
  Ids ids_;
  std::vector<Numbers> rows_;
  Numbers none_;
};

Ids sorted_ids(Numbers const& numbers) {
  Ids ids(numbers.begin(), numbers.end());
  std::sort(ids.begin(), ids.end());
  return ids;
}

/// The first place where `got` is not `expected(input)`, or -1.
template <class Got, class Inputs, class Expected>
std::int64_t first_wrong(Got const& got, Inputs const& inputs, Expected const& expected) {
  if (got.size() != inputs.size()) return static_cast<std::int64_t>(std::min(got.size(), inputs.size()));
  for (std::size_t i = 0; i < got.size(); ++i) {
    if (got[i] != expected(static_cast<Id>(inputs[i]))) return static_cast<std::int64_t>(i);
  }
  return -1;
}

/// Whether `find` may give this one of a key's rows.
bool is_found_in(Numbers const& rows, std::int64_t found, bool stable) {
  return stable ? found == rows.at(0) : std::binary_search(rows.begin(), rows.end(), found);
}

void check_values(Oracle const& oracle, Share const& share, Answers const& got) {
  Lists expected{{0}, {}};
  std::size_t wrong_finds = 0;
  for (std::size_t i = 0; i < share.queries.size(); ++i) {
    Numbers const& rows = oracle.rows(share.queries[i]);
    expected.values.insert(expected.values.end(), rows.begin(), rows.end());
    expected.offsets.push_back(static_cast<std::int64_t>(expected.values.size()));
    bool const right =
        rows.empty() ? got.found.at(i) == -1 - rank() : is_found_in(rows, got.found.at(i), share.options.stable);
    wrong_finds += right ? 0 : 1;
  }
  CHECK(wrong_finds == 0);
  bool const same_shape =
      got.retrieved.offsets == expected.offsets && got.retrieved.values.size() == expected.values.size();
  CHECK(same_shape);
  Numbers values = got.retrieved.values;
  for (std::size_t i = 0; same_shape && !share.options.stable && i < share.queries.size(); ++i) {
    std::sort(values.begin() + expected.offsets[i], values.begin() + expected.offsets[i + 1]);
  }
  CHECK((values == expected.values));
}

/// Each key must be listed by exactly one rank.
void check_listed_once(Oracle const& oracle, Numbers const& mine) {
  CHECK((sorted_ids(concatenated(mine)) == oracle.distinct()));
}

void check_more(Kind const& kind, Oracle const& oracle, Scenario const& scenario, Share const& share,
                Answers const& answers) {
  Answers::More const& got = *answers.more;
  CHECK(first_wrong(got.contained, share.queries, [&](Id id) { return oracle.count(id) != 0 ? 1 : 0; }) == -1);
  CHECK(first_wrong(got.narrow_counts, share.queries, [&](Id id) { return oracle.count(id); }) == -1);
  std::int64_t matches = 0;
  for (Id const id : scenario.queries) matches += oracle.count(id);
  CHECK(got.matches == matches);
  CHECK(got.intersection == matches);
  CHECK(got.distinct_keys == static_cast<std::int64_t>(answers.distinct_ids.size()));

  check_listed_once(oracle, got.reduced_ids);
  auto const reduced = [&](Id id) {
    Numbers const& rows = oracle.rows(id);
    if (rows.empty() || !share.options.stable) return oracle.sum(id);
    return std::accumulate(rows.begin() + 1, rows.end(), rows[0], fold_in_order);
  };
  CHECK(first_wrong(got.reduced, got.reduced_ids, reduced) == -1);
  check_listed_once(oracle, got.aggregated_ids);
  CHECK(first_wrong(got.aggregated, got.aggregated_ids, reduced) == -1);
  if (share.options.stable) CHECK((concatenated(got.aggregated_ids) == concatenated(got.reduced_ids)));

  // Callbacks and refs see the keys that this rank stores, and no others.
  Ids const here = sorted_ids(answers.distinct_ids);
  auto const count_here = [&](Id id) {
    return std::binary_search(here.begin(), here.end(), kind.canonical(id)) ? oracle.count(id) : 0;
  };
  auto const sum_here = [&](Id id) { return count_here(id) != 0 ? oracle.sum(id) : 0; };
  CHECK(first_wrong(got.called_back, scenario.queries, [&](Id id) { return count_here(id) + sum_here(id); }) == -1);
  CHECK(first_wrong(got.ref_counts, share.queries, count_here) == -1);
  CHECK(first_wrong(got.ref_sums, share.queries, sum_here) == -1);
  std::size_t wrong_finds = 0;
  for (std::size_t i = 0; i < share.queries.size(); ++i) {
    Id const id = share.queries[i];
    bool const right = count_here(id) == 0 ? got.ref_found.at(i) == -1
                                           : is_found_in(oracle.rows(id), got.ref_found.at(i), share.options.stable);
    wrong_finds += right ? 0 : 1;
  }
  CHECK(wrong_finds == 0);
}

} // namespace

std::pair<std::int64_t, std::int64_t> rows_of_rank(std::size_t size, Spread spread) {
  auto const start = [&, total = static_cast<std::int64_t>(size)](std::int64_t r) -> std::int64_t {
    switch (spread) {
    case Spread::even: return total * r / ranks();
    case Spread::uneven: return total * r * r / ranks() / ranks();
    case Spread::first_rank: return r == 0 ? 0 : total;
    default: return r == ranks() ? total : 0;
    }
  };
  return {start(rank()), start(rank() + 1)};
}

void check_scenario(Kind const& kind, Scenario const& scenario) {
  Oracle const oracle(kind, scenario.keys);
  auto const [first_key, last_key] = rows_of_rank(scenario.keys.size(), scenario.key_spread);
  auto const [first_query, last_query] = rows_of_rank(scenario.queries.size(), scenario.query_spread);
  Share share{Ids(scenario.keys.begin() + first_key, scenario.keys.begin() + last_key),
              Ids(scenario.queries.begin() + first_query, scenario.queries.begin() + last_query),
              first_key,
              scenario.options,
              false,
              scenario.workspace};
  for (bool const distributed : {false, true}) {
    if (distributed ? HASHGRAPH_HAS_MPI == 0 : ranks() > 1) continue;
    INFO(kind.name << (distributed ? ", DistributedTable on rank " : ", Table on rank ") << rank());
    share.distributed = distributed;
    Answers const got = kind.answer(share);
    auto const count = [&](Id id) { return oracle.count(id); };
    CHECK(got.size == static_cast<std::int64_t>(scenario.keys.size()));
    CHECK(first_wrong(got.counts, share.queries, count) == -1);
    check_values(oracle, share, got);
    check_listed_once(oracle, got.distinct_ids);
    CHECK(first_wrong(got.distinct_counts, got.distinct_ids, count) == -1);
    check_listed_once(oracle, got.counted_ids);
    CHECK(first_wrong(got.counted, got.counted_ids, count) == -1);
    if (share.options.stable) CHECK((concatenated(got.counted_ids) == concatenated(got.distinct_ids)));
    if (got.more) check_more(kind, oracle, scenario, share, got);
  }
}

void check_scenario(Scenario const& scenario) {
  for (Kind const& kind : main_kinds()) check_scenario(kind, scenario);
}

std::vector<Kind> all_kinds() {
  auto kinds = main_kinds();
  for (auto const& more : {plain_kinds(), custom_kinds()}) kinds.insert(kinds.end(), more.begin(), more.end());
  return kinds;
}

Ids random_ids(std::size_t size, Id range, std::uint64_t seed) {
  std::mt19937_64 random(seed);
  Ids ids(size);
  for (Id& id : ids) id = random() % range;
  return ids;
}

Ids skewed_ids(std::size_t size, Id range, std::uint64_t seed) {
  Ids ids = random_ids(size, 1U << 20U, seed);
  for (Id& id : ids) id = static_cast<Id>(std::pow(static_cast<double>(range), static_cast<double>(id) * 0x1p-20));
  return ids;
}

Ids joined(Ids first, Ids const& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

} // namespace testing
