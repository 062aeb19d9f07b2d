// The vector loops, in each instruction set that this processor has.
#include "../support/scenario.hpp"

#include <hashgraph/detail/host/vector_loops.hpp>

#include <catch2/catch_test_macros.hpp>

#include <iostream>

namespace testing {
namespace {

void with_each_instruction_set(std::function<void()> const& check) {
  namespace cpu = hashgraph::detail::host::cpu;
  auto const* const widest = cpu::chosen_loops();
  CHECK(widest == cpu::runnable_loops().back());
  for (auto const* const loops : cpu::runnable_loops()) {
    INFO(loops->instruction_set);
    if (rank() == 0) std::cout << "instruction set: " << loops->instruction_set << '\n';
    // The other ranks keep theirs, as on a machine of mixed processors.
    if (is_last_rank()) cpu::chosen_loops() = loops;
    check();
  }
  cpu::chosen_loops() = widest;
}

} // namespace

TEST_CASE("every instruction set is exact", "[.vectors]") {
  with_each_instruction_set([] {
    Ids const far{UINT32_MAX, UINT64_MAX, Id{1} << 32U, Id{5} << 32U | 7U};
    for (Id const range : {Id{1} << 40U, Id{6000}, Id{700}}) {
      Scenario scenario{joined(joined(random_ids(5003, range, 1), Ids(40, 7)), far),
                        joined(joined(random_ids(1500, range, 1), random_ids(1500, 2 * range, 2)), far)};
      check_scenario(scenario);
      scenario.options.load_factor = 6;
      check_scenario(scenario);
    }
  });
}

TEST_CASE("every instruction set is exact beyond the cache", "[.vectors]") {
  with_each_instruction_set([] {
    check_scenario(main_kinds()[0], {random_ids(400000, 900000, 3), random_ids(20000, 900000, 4)});
    Scenario sparse{random_ids(30000, 9000, 5), random_ids(20000, 12000, 6)};
    sparse.options.hash_range = ranks() * 1100000L;
    check_scenario(sparse);
  });
}

} // namespace testing
