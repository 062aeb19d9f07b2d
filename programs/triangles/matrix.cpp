// Adjacency matrices: a square of numbers, perhaps with labels above and to the left. Each but 0 is an edge.
#include "header.hpp"
#include "layout.hpp"

#include <algorithm>
#include <set>

namespace triangles {
namespace {

/// R calls the column of row 7 V7 or X7.
bool is_same_label(std::string_view column, std::string_view row) {
  return column == row || (!column.empty() && (column[0] == 'V' || column[0] == 'X') && column.substr(1) == row);
}

/// Whether a row of numbers may be the header of the rows below it, which have no labels.
bool labels_a_square(Fields const& row, std::size_t rows_below, bool is_whole) {
  std::set<std::string_view> different;
  bool ascends = true;
  for (std::size_t i = 0; i < row.size(); ++i) {
    different.insert(row[i].text);
    ascends = ascends && Decimal(row[i].text).magnitude == Decimal(row[0].text).magnitude + i;
  }
  return different.size() == row.size() && (is_whole ? rows_below == row.size() : rows_below <= row.size() && ascends);
}

/// What speaks for a matrix, in rows that might also be edges with further columns.
struct Evidence {
  bool is_block = true; ///< Of numbers, with rows of one length.
  bool is_binary = true;
  bool is_symmetric = true;
  bool has_zero_diagonal = true;
  std::size_t zeros = 0;

  Evidence(std::vector<Fields> const& rows, std::size_t first_column) {
    for (Fields const& row : rows) is_block = is_block && row.size() == rows[0].size();
    for (std::size_t i = 0; is_block && i < rows.size(); ++i) {
      for (std::size_t j = 0; first_column + j < rows[i].size(); ++j) {
        auto const text = rows[i][first_column + j].text;
        Decimal const entry(text);
        is_block = is_block && entry.is_number;
        is_binary = is_binary && entry.fits && entry.magnitude <= 1;
        zeros += entry.is_zero() ? 1 : 0;
        if (i == j) has_zero_diagonal = has_zero_diagonal && entry.is_zero();
        if (j < i && first_column + i < rows[j].size())
          is_symmetric = is_symmetric && text == rows[j][first_column + i].text;
      }
    }
  }
};

} // namespace

std::optional<Layout> matrix_layout(Sample const& sample, Request const& request) {
  bool const is_asked = request.format == Format::matrix;
  Layout layout;
  layout.format = Format::matrix;
  layout.separator = sample.separator_at(sample.rows.size() - 1);
  std::vector<Fields> rows;
  for (Line const& row : sample.rows) rows.push_back(split(row.text, layout.separator));

  auto first = std::find_if(rows.begin(), rows.end(), [](Fields const& row) {
    return row.size() >= 2 && is_number(row.back().text) && is_number(row[row.size() - 2].text);
  });
  if (first == rows.end() && is_asked)
    sample.rows[0].fail("no row of numbers follows, so this is no matrix; try another --format");
  if (first == rows.end()) return std::nullopt;
  // The columns' labels may be numbers too.
  bool const has_corner = first + 1 != rows.end() && !first[1].empty() &&
                          (first[0][0].text.empty() || first[0].size() + 1 == first[1].size() ||
                           (!is_number(first[0][0].text) && is_number(first[1][0].text)));
  if (has_corner || labels_a_square(*first, static_cast<std::size_t>(rows.end() - first) - 1, sample.is_whole)) ++first;
  std::size_t const width = first->size();
  bool const has_header = first != rows.begin() && (first[-1].size() == width || first[-1].size() + 1 == width);
  Fields const header = has_header ? first[-1] : Fields{};
  Line const& line = sample.rows[static_cast<std::size_t>(first - rows.begin())];
  rows.erase(rows.begin(), first);
  if (width < 2 || (!is_asked && named_ends(header))) return std::nullopt;

  bool const has_labels = has_corner || !is_number(rows[0][0].text) || rows[0][0].is_quoted > rows[0][1].is_quoted ||
                          (has_header && (header.size() < width || header[0].text.empty())) ||
                          ((has_header || is_asked) && sample.is_whole && rows.size() + 1 == width);
  layout.first_line = line.number;
  layout.columns[0] = has_labels ? 1 : 0;
  layout.width = width - layout.columns[0];
  if (has_header && has_labels) {
    for (std::size_t i = header.size() - layout.width; i < header.size(); ++i)
      layout.labels.emplace_back(header[i].text);
  }
  auto const accepted = [&] {
    if (std::set(layout.labels.begin(), layout.labels.end()).size() != layout.labels.size())
      line.fail(
          "the row above is neither all numbers nor a header of different labels; mend it, or give --format edges");
    return layout;
  };
  if (is_asked) return accepted();

  Evidence const has(rows, layout.columns[0]);
  if (!has.is_block || layout.width < 3 || rows.size() < 3) return std::nullopt;
  bool const may_be_square = sample.is_whole ? rows.size() == layout.width : rows.size() <= layout.width;
  if (has.is_binary || (may_be_square && has.is_symmetric && has.has_zero_diagonal)) return accepted();
  constexpr std::size_t widest_edge = 16;
  if ((may_be_square && (has.is_symmetric || has.zeros >= rows.size())) || (layout.width > widest_edge && !has_header))
    line.fail("this may be an adjacency matrix, or edges with further columns; give --format matrix or --format edges");
  return std::nullopt;
}

std::uint64_t read_matrix(Lines& lines, Layout const& layout, TakeEdge const& take) {
  std::string const order = std::to_string(layout.width);
  Fields fields;
  Vertex row = 0;
  std::uint64_t entries = 0;
  Line last;
  while (auto const line = lines.next()) {
    if (line->number < layout.first_line || !line->is_row()) continue;
    last.number = line->number;
    split(line->text, layout.separator, fields);
    if (fields.size() != layout.columns[0] + layout.width) line->fail("the row does not have " + order + " entries");
    if (row == layout.width) line->fail("the matrix is not square: it has more than " + order + " rows");
    if (!layout.labels.empty() && !is_same_label(layout.labels[row], fields[0].text)) {
      line->fail("the row " + support::excerpt(fields[0].text) + " stands where the columns have " +
                 support::excerpt(layout.labels[row]) + "; both need one order");
    }
    for (Vertex column = 0; column < layout.width; ++column) {
      auto const text = fields[layout.columns[0] + column].text;
      Decimal const entry(text);
      if (!entry.is_number) line->fail(support::excerpt(text) + " is no number; write 0 where there is no edge");
      if (entry.is_zero()) continue;
      take(row, column);
      ++entries;
    }
    ++row;
  }
  if (row != layout.width)
    last.fail("the matrix is truncated or not square: it has " + std::to_string(row) + " rows of " + order);
  return entries;
}

} // namespace triangles
