// The programs' warnings about where ranks run.
#include <support/devices.hpp>

#include <catch2/catch_test_macros.hpp>

TEST_CASE("ranks share a GPU only on one host") {
  std::vector<support::Placement> ranks{{"a", "V100", "0:1", 1, "1"},
                                        {"b", "V100", "0:1", 1, "1"},
                                        {"a", "V100", "0:2", 1, "01"},
                                        {"c", "OpenMP", "", 1, "1"},
                                        {"c", "OpenMP", "", 1, "01"}};
  CHECK(support::shared_gpu_warnings(ranks).empty());
  ranks[2].gpu = "0:1";
  CHECK(support::shared_gpu_warnings(ranks) ==
        std::vector<std::string>{"2 ranks share the GPU at 0:1 of a; give each its own"});
}

TEST_CASE("a run is oversubscribed when threads outnumber the processors they may use") {
  CHECK_FALSE(support::is_oversubscribed({{"a", "", "", 1, "11"}, {"a", "", "", 1, "11"}, {"b", "", "", 2, "11"}}));
  CHECK(support::is_oversubscribed({{"a", "", "", 2, "11"}, {"a", "", "", 1, "11"}}));
  CHECK(support::is_oversubscribed({{"a", "", "", 2, "1"}, {"a", "", "", 1, "0111"}}));
}
