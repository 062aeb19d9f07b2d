#include "edge_reader.hpp"

#include "edge_rows.hpp"

#include <algorithm>
#include <stdexcept>

namespace triangles {
namespace {

using support::excerpt;

Layout matrix_market_layout(Sample const& sample) {
  if (sample.rows.empty())
    throw std::runtime_error("the file is truncated: it ends before the matrix's size; copy it again");
  Line const& line = sample.rows[0];
  auto const fields = split(line.text, by_line);
  if (fields.size() < 3)
    line.fail("Matrix Market starts with `rows columns entries`, not " + excerpt(line.text) + "; try --format edges");
  Layout layout;
  Forms forms;
  layout.format = Format::matrix_market;
  layout.first_line = line.number + 1;
  layout.width = id_of(fields[0], line, forms);
  layout.edges = id_of(fields[2], line, forms);
  if (id_of(fields[1], line, forms) != layout.width)
    line.fail("the matrix is not square, so it is no graph: " + excerpt(line.text) +
              "; if its entries are edges, remove this line and give --format edges");
  return layout;
}

Layout lists_layout(Sample const& sample) {
  Layout layout;
  layout.format = Format::lists;
  layout.separator = blanks;
  // A short list may not show the separator.
  for (std::size_t row = 0; row < sample.rows.size(); ++row) {
    if (sample.separator_at(row) != blanks) layout.separator = sample.separator_at(row);
    auto const fields = split(sample.rows[row].text, blanks);
    layout.has_names = layout.has_names || std::any_of(fields.begin(), fields.end(),
                                                       [](Field const& field) { return is_word(field.text); });
  }
  return layout;
}

/// What the comments above the first row announce.
Format announced_format(Sample const& sample) {
  Format format = Format::automatic;
  for (Line const& line : sample.lines) {
    if (line.is_row()) break;
    if (is_banner(line) && lower_case(line.text).find("coordinate") == std::string::npos)
      line.fail("only Matrix Market's coordinate format holds edges; save it as a sparse matrix");
    if (is_banner(line)) format = Format::matrix_market;
    if (line.text.substr(0, 6) == "% bip ")
      line.fail("KONECT numbers each side of a bipartite graph from 1, and it has no triangles; to mix the sides, give "
                "--format edges");
  }
  return format;
}

Layout find_layout(Sample const& sample, Request request) {
  if (request.format == Format::automatic && request.columns.empty()) request.format = announced_format(sample);
  if (request.format == Format::matrix_market) return matrix_market_layout(sample);
  Layout layout;
  if (sample.rows.empty()) return layout;
  if (request.format == Format::lists) return lists_layout(sample);
  if (request.format == Format::metis) {
    layout.format = Format::metis;
    return layout;
  }
  bool const is_open = request.format == Format::automatic && request.columns.empty();
  std::string why_not_metis;
  auto found = is_open ? metis_layout(sample, why_not_metis) : std::nullopt;
  if (!found && (is_open || request.format == Format::matrix)) found = matrix_layout(sample, request);
  if (found) return *found;
  layout = edge_layout(sample, request);
  if (request.format == Format::names) layout.format = Format::names;
  layout.why_not_metis = why_not_metis;
  return layout;
}

/// What is wrong that only the end of the file shows, if anything is.
std::string fault_at_end(Reading const& reading) {
  auto const& [layout, seen] = reading;
  if (layout.format == Format::matrix_market && seen.edges != layout.edges) {
    return "the file is truncated: it has " + std::to_string(seen.edges) + " of " + std::to_string(*layout.edges) +
           " entries; copy it again";
  }
  if (layout.format == Format::edges && seen.edges - 1 == layout.edges) {
    return "line " + std::to_string(layout.first_line) +
           " may be an edge, or the numbers of vertices and edges; give "
           "--format edges, or put '#' before it";
  }
  return {};
}

std::string describe_columns(Layout const& layout) {
  std::string words;
  for (std::size_t const column : layout.columns) {
    words += (words.empty() ? "columns " : " and ") + std::to_string(column + 1);
    if (column < layout.labels.size()) words += " (" + excerpt(layout.labels[column]) + ")";
  }
  return words;
}

} // namespace

void Seen::operator+=(Seen const& more) {
  edges += more.edges;
  forms += more.forms;
  has_gap = has_gap || more.has_gap;
}

Reading read_edges(support::TextInput& input, Request const& request, TakeEdge const& take) {
  Lines lines(input);
  Reading reading{find_layout(lines.look_ahead(), request), {}};
  Format const format = reading.layout.format;
  if (format == Format::metis || format == Format::matrix) {
    try {
      reading.seen.edges = format == Format::metis ? read_metis(lines, take) : read_matrix(lines, reading.layout, take);
    } catch (std::runtime_error const& error) {
      throw std::runtime_error(error.what() + std::string(". It was read as ") +
                               (format == Format::metis ? "METIS" : "a matrix") +
                               ": mend it, or give another --format");
    }
  } else {
    reading.seen = read_rows(lines, reading.layout, reading.layout.first_line, take);
  }
  reading.layout.passed_over.clear();
  if (auto const fault = fault_at_end(reading); !fault.empty()) throw std::runtime_error(fault);
  return reading;
}

Reading read_edges(support::FilePart const& part, Request const& request, TakeEdge const& take) {
  support::TextInput whole(support::open_file(part.path));
  Lines from_start(whole);
  Layout const layout = find_layout(from_start.look_ahead(), request);
  if (layout.has_names || layout.format == Format::metis || layout.format == Format::matrix)
    throw std::runtime_error("needs one reader");
  support::TextInput input(support::open_file(part.path), part.bytes);
  Lines lines(input);
  return {layout, read_rows(lines, layout, part.is_first() ? layout.first_line : 0, take)};
}

bool is_whole(Reading const& reading) {
  return !reading.seen.has_gap && reading.seen.forms.conflict() == nullptr && fault_at_end(reading).empty();
}

std::string describe(Reading const& reading) {
  auto const& [layout, seen] = reading;
  std::string const edges = std::to_string(seen.edges);
  std::string const vertices = layout.has_names ? "names" : "numbers";
  if (layout.format == Format::metis) return "a METIS graph of " + edges + " edges";
  if (layout.format == Format::matrix_market) return "Matrix Market, with " + edges + " entries";
  if (layout.format == Format::matrix)
    return "an adjacency matrix of " + std::to_string(layout.width) + " rows, with " + edges +
           " entries that are not 0";
  if (layout.format == Format::lists) return "lists of " + edges + " neighbours, as " + vertices;
  if (seen.edges == 0) return "no edges";
  return "a list of " + edges + " edges from line " + std::to_string(layout.first_line) + ", with " + vertices +
         " in " + describe_columns(layout) + (layout.header.empty() ? "" : ", under " + excerpt(layout.header));
}

std::vector<std::string> split_columns(std::string const& text) {
  std::vector<std::string> columns;
  for (Field const& field : split(text, ',')) columns.emplace_back(field.text);
  return columns;
}

} // namespace triangles
