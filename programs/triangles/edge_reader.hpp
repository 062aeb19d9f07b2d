// Reading a graph in any of its formats. A file that could mean two graphs is refused.
#pragma once

#include "layout.hpp"

#include <support/file_parts.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace triangles {

/// What a reader has seen of a file, or of a part.
struct Seen {
  std::uint64_t edges = 0;
  Forms forms;
  bool has_gap = false; ///< Whether the first part ended above the first edge.

  void operator+=(Seen const& more);
};

struct Reading {
  Layout layout;
  Seen seen;
};

/// These two call `take(from, to)` for each edge as it is written, and throw at any line that they cannot read.
Reading read_edges(support::TextInput& input, Request const& request, TakeEdge const& take);
/// Also throws unless each line is an edge between numbers, whatever stands above it.
Reading read_edges(support::FilePart const& part, Request const& request, TakeEdge const& take);

/// Whether the sum of the parts is a file that one reader would take.
bool is_whole(Reading const& reading);

/// How the file was read, for the user to check.
std::string describe(Reading const& reading);

/// The argument of --columns.
std::vector<std::string> split_columns(std::string const& text);

} // namespace triangles
