// Seeded random scenarios. A seed means the same case at any number of ranks.
#include "../support/scenario.hpp"

#include <catch2/catch_test_macros.hpp>

#include <random>

namespace testing {
namespace {

class Dice {
public:
  explicit Dice(std::uint64_t seed) : random_(seed) {}

  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }
  bool one_in(std::uint64_t odds) { return below(odds) == 0; }
  /// Below 2^bits, with small numbers as likely as large ones.
  std::int64_t magnitude(std::uint64_t bits) { return static_cast<std::int64_t>(below(Id{2} << below(bits))); }

  Ids ids(std::size_t size, Id range) {
    Ids ids = one_in(3) ? skewed_ids(size, range, random_()) : random_ids(size, range, random_());
    if (one_in(4)) ids.insert(ids.begin() + static_cast<std::ptrdiff_t>(below(size + 1)), below(size / 2 + 1), 1);
    return ids;
  }

  hashgraph::Options options() {
    auto options = base_options();
    options.stable = one_in(2);
    options.wide_offsets = one_in(5);
    if (one_in(3)) options.load_factor = 0.25 + static_cast<double>(magnitude(7)) / 4;
    if (one_in(6)) options.hash_range = magnitude(14);
    if (one_in(3)) options.global_bins = magnitude(12);
    if (one_in(3)) options.local_bins = magnitude(9);
    if (one_in(4)) options.max_message_bytes = 1000 + magnitude(14);
    if (one_in(4)) options.staging_bytes = 4000 + magnitude(14);
    if (one_in(4)) options.query_batch = 100 + magnitude(10);
    if (one_in(4)) options.transport = hashgraph::Transport::staged;
    return options;
  }

private:
  std::mt19937_64 random_;
};

} // namespace

TEST_CASE("random scenarios agree with a sort", "[properties]") {
  auto const kinds = all_kinds();
  auto const [first_seed, cases] = property_run();
  for (std::uint64_t seed = first_seed; seed < first_seed + cases; ++seed) {
    auto const base = base_options();
    INFO("to reproduce, on " << ranks() << " ranks: hashgraph-tests [properties] --cases 1 --first-seed " << seed
                             << " --team " << base.team_size << " --scratch " << base.scratch_bytes
                             << (base.transport == hashgraph::Transport::staged ? " --staged" : ""));
    Dice dice(seed);
    Kind const& kind = kinds[dice.below(dice.one_in(2) ? 2 : kinds.size())];
    // Under a constant hash, all work is quadratic.
    std::uint64_t const bits = kind.name.rfind("constant", 0) == 0 ? 9 : 13;
    Id const range = 1 + dice.magnitude(bits + 3);
    Scenario scenario;
    scenario.keys = dice.ids(dice.magnitude(bits), range);
    scenario.queries = dice.ids(dice.magnitude(10), range + dice.below(range));
    scenario.options = dice.options();
    scenario.key_spread = static_cast<Spread>(dice.below(4));
    scenario.query_spread = static_cast<Spread>(dice.below(4));
    scenario.workspace = dice.one_in(3);
    CHECK_NOTHROW(check_scenario(kind, scenario));
  }
}

} // namespace testing
