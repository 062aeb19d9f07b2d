// Edge lists and Matrix Market files.
#pragma once

#include <support/text_input.hpp>

#include <cstdint>
#include <functional>
#include <string>

namespace triangles {

using Vertex = std::uint64_t;

/// Calls `take(from, to)` for each edge as it is written. Throws at any line that it cannot read.
/// Returns the header line that it passed over, if any.
std::string read_edges(support::TextInput& input, std::function<void(Vertex, Vertex)> const& take);

} // namespace triangles
