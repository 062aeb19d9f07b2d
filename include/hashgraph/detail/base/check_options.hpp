// Checking options, and comparing them between ranks.
#pragma once

#include <hashgraph/options.hpp>

#include <array>
#include <cstdint>

namespace hashgraph::detail {

/// Throws if an option is out of range, or does not suit the execution space of this name.
void check_options(Options const& options, bool is_cpu, char const* space);

struct OptionField {
  char const* name;
  std::int64_t bits;
  std::int64_t least = 0;
  std::int64_t most = INT64_MAX;
};

/// Every option as an integer, with its range.
std::array<OptionField, 14> fields_of(Options const& options);

} // namespace hashgraph::detail
