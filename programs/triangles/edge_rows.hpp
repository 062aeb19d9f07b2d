// The rows of an edge list, of Matrix Market, and of lists of neighbours.
#pragma once

#include "edge_reader.hpp"

namespace triangles {

/// Reads the lines from `first_line` on.
Seen read_rows(Lines& lines, Layout const& layout, std::int64_t first_line, TakeEdge const& take);

/// Whether a comment is Matrix Market's first line, and not just about the format.
bool is_banner(Line const& line);

} // namespace triangles
