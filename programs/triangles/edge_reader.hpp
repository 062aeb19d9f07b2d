// Edge lists and Matrix Market files.
#pragma once

#include <support/file_parts.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace triangles {

using Vertex = std::uint64_t;

using TakeEdge = std::function<void(Vertex, Vertex)>;

/// What a reader has seen of a file, or of a part.
struct Seen {
  std::uint64_t edges = 0;
  std::uint64_t declared_edges = 0;
  bool is_matrix = false;
  bool has_negative = false;
  bool has_high = false; ///< An id of 2^63 or more.
};

struct Reading {
  Seen seen;
  std::string header; ///< The line that it passed over, if any.
};

/// These two call `take(from, to)` for each edge as it is written, and throw at any line that they cannot read.
Reading read_edges(support::TextInput& input, TakeEdge const& take);
Reading read_edges(support::FilePart const& part, TakeEdge const& take);

/// Whether the parts make a file that one reader would take.
bool fit_together(std::vector<Seen> const& parts);

} // namespace triangles
