// Seeded random scenarios. A seed means the same case at any number of ranks.
#include "../support/dice.hpp"
#include "../support/shapes.hpp"

#include <catch2/catch_test_macros.hpp>

namespace testing {

TEST_CASE("random scenarios agree with a sort", "[properties]") {
  auto const kinds = all_kinds();
  auto const [first_seed, cases] = property_run();
  for (std::uint64_t seed = first_seed; seed < first_seed + cases; ++seed) {
    INFO(to_reproduce("[properties]", seed));
    Dice dice(seed);
    Kind const& kind = kinds[dice.below(dice.one_in(2) ? 2 : kinds.size())];
    // Under a constant hash, all work is quadratic.
    std::uint64_t const bits = kind.name.rfind("constant", 0) == 0 ? 9 : 13;
    Id const range = 1 + dice.magnitude(bits + 3);
    Scenario scenario;
    scenario.keys = dice.ids(dice.magnitude(bits), range);
    scenario.queries = dice.ids(dice.magnitude(10), range + dice.below(range));
    if (seed % 2 == 0) {
      // The shapes take turns, so that a short run has them all.
      Shape const shape = all_shapes()[seed / 2 % all_shapes().size()];
      scenario.queries = shape.ids(scenario.keys.size(), seed, true);
      scenario.queries.resize(std::min<std::size_t>(scenario.queries.size(), 1 + dice.magnitude(9)));
      scenario.keys = shape.ids(scenario.keys.size(), seed);
    }
    scenario.options = dice.options();
    scenario.key_spread = static_cast<Spread>(dice.below(4));
    scenario.query_spread = static_cast<Spread>(dice.below(4));
    scenario.workspace = dice.one_in(3);
    CHECK_NOTHROW(check_scenario(kind, scenario));
  }
}

} // namespace testing
