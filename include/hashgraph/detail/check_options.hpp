#pragma once

#include <hashgraph/options.hpp>

#include <array>
#include <cstdint>

namespace hashgraph::detail {

/// Throws if an option is out of range.
void check_options(Options const& options);

struct OptionField {
  char const* name;
  std::int64_t bits;
};

/// Every option as an integer, to compare between ranks.
std::array<OptionField, 13> fields_of(Options const& options);

} // namespace hashgraph::detail
