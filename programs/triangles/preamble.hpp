// What stands above the first edge of a list: titles, and a header.
#pragma once

#include "layout.hpp"

namespace triangles {

struct Preamble {
  std::size_t rows = 0; ///< Of the sample's.
  Fields header;
  std::string_view text;   ///< The header's.
  char separator = blanks; ///< The header's.
};

Preamble find_preamble(Sample const& sample, Request const& request);

/// Past the columns that a spreadsheet has left empty.
Columns first_two_columns(Sample const& sample);

inline std::string_view text_at(Fields const& fields, std::size_t column) {
  return column < fields.size() ? fields[column].text : "";
}

/// In how many of the two columns the row has a number.
inline std::size_t numbers_at(Fields const& fields, Columns columns) {
  return (is_number(text_at(fields, columns[0])) ? 1U : 0U) + (is_number(text_at(fields, columns[1])) ? 1U : 0U);
}

} // namespace triangles
