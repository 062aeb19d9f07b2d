// How a file holds its graph: what the user has said of that, and what its first lines show.
#pragma once

#include "vertices.hpp"

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace triangles {

/// The first three can have columns.
enum class Format { automatic, edges, names, lists, metis, matrix, matrix_market };

using Columns = std::array<std::size_t, 2>;

struct Request {
  Format format = Format::automatic;
  std::vector<std::string> columns; ///< None, or two: names, or numbers from 1.

  /// From 0, if both are numbers.
  std::optional<Columns> positions() const {
    Columns found{};
    for (std::size_t i = 0; i < found.size(); ++i) {
      Decimal const number(columns.empty() ? std::string_view() : columns[i]);
      if (!number.is_plain || !number.fits || number.is_negative || number.magnitude == 0) return std::nullopt;
      found[i] = number.magnitude - 1;
    }
    return found;
  }

  bool has_column_names() const { return !columns.empty() && !positions(); }
};

struct Layout {
  Format format = Format::edges;
  std::int64_t first_line = 0; ///< Titles and the header are above it.
  char separator = by_line;
  Columns columns{0, 1}; ///< Of an edge's ends. For a matrix, the first is that of its first entry.
  bool has_names = false;
  std::vector<std::string> labels; ///< From the header, by column.
  std::string header;

  // What the rest of the file must bear out, unless the user has ruled the doubt out.

  std::size_t width = 0;              ///< The fields of a row, or the order of a matrix.
  bool may_be_lists = false;          ///< Whether all fields so far could be vertices.
  std::string why_not_metis;          ///< If the first row could start such a file.
  std::optional<std::uint64_t> edges; ///< What Matrix Market declares, or what a first row may be declaring.
  std::vector<Line> passed_over;      ///< Rows above the first line that could be edges between names.
};

// The last two throw if the sample leaves a doubt, and name the option that settles it.

/// Nothing if it is no METIS graph; `why_not` then says why, if it starts as one.
std::optional<Layout> metis_layout(Sample const& sample, std::string& why_not);
std::optional<Layout> matrix_layout(Sample const& sample, Request const& request);
Layout edge_layout(Sample const& sample, Request const& request);

// These two read the rest, and return the number of entries.

std::uint64_t read_metis(Lines& lines, TakeEdge const& take);
std::uint64_t read_matrix(Lines& lines, Layout const& layout, TakeEdge const& take);

} // namespace triangles
