// Edge lists and Matrix Market files.
#pragma once

#include <support/text_input.hpp>

#include <cstdint>
#include <functional>

namespace triangles {

using Vertex = std::uint64_t;

/// Calls `take(from, to)` for each edge as it is written. Throws at any line that it cannot read.
void read_edges(support::TextInput& input, std::function<void(Vertex, Vertex)> const& take);

} // namespace triangles
