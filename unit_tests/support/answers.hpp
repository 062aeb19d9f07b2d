// Lets one oracle check every key type: a test speaks of ids, and a kind makes keys of them.
// A key's value is its row number over all ranks.
#pragma once

#include "world.hpp"

#include <optional>
#include <string>
#include <vector>

namespace testing {

/// One rank's input.
struct Share {
  Ids keys;
  Ids queries;
  std::int64_t first_row = 0;
  hashgraph::Options options;
  bool distributed = false;
  bool workspace = false;
};

struct Lists {
  Numbers offsets;
  Numbers values;
};

/// What one rank got from the calls that every kind makes.
struct Answers {
  std::int64_t size = 0;
  Numbers counts;
  Numbers found; ///< -1 - rank for a miss.
  Lists retrieved;
  Numbers distinct_ids;
  Numbers distinct_counts;
  Numbers counted_ids; ///< By count_by_key, as is the next.
  Numbers counted;

  /// The other calls, which only some kinds make, to keep the compile short.
  struct More {
    std::vector<char> contained;
    Numbers narrow_counts; ///< Of a table without values, as are the next three.
    std::int64_t matches = 0;
    std::int64_t intersection = 0;
    std::int64_t distinct_keys = 0;
    Numbers reduced_ids;
    Numbers reduced;
    Numbers aggregated_ids; ///< By reduce_by_key without a table, as is the next.
    Numbers aggregated;
    Numbers called_back; ///< For each query of any rank, the sum of 1 + value over the calls on this rank.
    Numbers ref_counts;  ///< On this rank's part alone, as are the next two.
    Numbers ref_sums;
    Numbers ref_found; ///< -1 for a miss.
  };
  std::optional<More> more;
};

/// Not associative, so that it shows the order of a stable fold.
constexpr std::int64_t fold_in_order(std::int64_t a, std::int64_t b) { return (3 * a + b) % 1000003; }

struct Kind {
  std::string name;
  Id (*canonical)(Id); ///< The same for ids that make equal keys.
  std::function<Answers(Share const&)> answer;
};

std::vector<Kind> main_kinds();
std::vector<Kind> plain_kinds();
std::vector<Kind> custom_kinds();

} // namespace testing
