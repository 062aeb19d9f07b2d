// What one run of the benchmark measures.
#pragma once

#include <hashgraph/options.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace bench {

struct Settings {
  std::string input = "random";
  std::string file;
  std::int64_t keys = std::int64_t{1} << 24; ///< Over all ranks, and as many queries.
  std::int64_t keys_per_rank = 0;
  std::int64_t repeat = 1;
  std::int64_t sliver = 1;
  double zipf = 1;
  double hit_rate = -1; ///< Negative: queries are drawn like keys.
  int key_bits = 32;
  bool values = false;

  hashgraph::Options options;
  bool workspace = false;
  bool intersect = false;

  std::vector<std::string> contenders; ///< Empty: all that apply.
  int runs = 5;
  std::string json;
};

} // namespace bench
