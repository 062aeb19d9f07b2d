// The shapes of keys that real codes have: those of perf_tests/grid.py.
#pragma once

#include "world.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace testing {

struct Shape {
  enum class Kind { copies, zipf, runs, hot, misses };
  Kind kind;
  double parameter = 1; ///< The copies of a key, the exponent, or the length of a run.
  char const* name;

  /// Keys have the seed that is given, and their queries the next.
  Ids ids(std::size_t size, std::uint64_t seed, bool are_queries = false) const {
    std::mt19937_64 random(seed + (are_queries ? 1 : 0));
    Ids ids(size);
    if (kind == Kind::zipf) {
      std::vector<double> weights(size + 1);
      for (std::size_t id = 0; id <= size; ++id) weights[id] = std::pow(static_cast<double>(id + 1), -parameter);
      std::discrete_distribution<Id> draw(weights.begin(), weights.end());
      for (Id& id : ids) id = draw(random);
      return ids;
    }
    for (std::size_t row = 0; row < size; ++row) ids[row] = row / static_cast<std::size_t>(parameter);
    if (kind != Kind::runs) std::shuffle(ids.begin(), ids.end(), random);
    for (Id& id : ids) {
      if (kind == Kind::hot && random() % 3 == 0) id = 1;
      if (are_queries && random() % 10 < (kind == Kind::misses ? 9 : 1)) id += size;
    }
    return ids;
  }
};

inline std::vector<Shape> all_shapes() {
  using Kind = Shape::Kind;
  return {{Kind::copies, 1, "unique"},        {Kind::copies, 2, "2 copies"},
          {Kind::copies, 4, "4 copies"},      {Kind::copies, 16, "16 copies"},
          {Kind::copies, 64, "64 copies"},    {Kind::copies, 4096, "4,096 copies"},
          {Kind::zipf, 0.8, "Zipf 0.8"},      {Kind::zipf, 1, "Zipf 1.0"},
          {Kind::zipf, 1.2, "Zipf 1.2"},      {Kind::runs, 3, "runs of 3"},
          {Kind::runs, 12, "runs of 12"},     {Kind::hot, 1, "a third one key"},
          {Kind::misses, 1, "mostly misses"}, {Kind::misses, 8, "mostly misses of repeated keys"}};
}

} // namespace testing
