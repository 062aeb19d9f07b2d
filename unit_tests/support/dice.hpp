// Random choices for the property tests. A seed gives the same ones on every rank.
#pragma once

#include "scenario.hpp"

#include <random>
#include <sstream>

namespace testing {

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
    if (one_in(4)) options.routing = one_in(4) ? hashgraph::Routing::direct : hashgraph::Routing::grid;
    return options;
  }

private:
  std::mt19937_64 random_;
};

/// How to run one case of the property test with this tag again.
inline std::string to_reproduce(char const* tag, std::uint64_t seed) {
  auto const base = base_options();
  std::ostringstream text;
  text << "to reproduce, on " << ranks() << " ranks: hashgraph-tests " << tag << " --cases 1 --first-seed " << seed
       << " --team " << base.team_size << " --scratch " << base.scratch_bytes
       << (base.transport == hashgraph::Transport::staged ? " --staged" : "")
       << (base.routing == hashgraph::Routing::grid ? " --grid" : "");
  return text.str();
}

} // namespace testing
