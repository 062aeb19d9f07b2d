#include "edge_rows.hpp"

#include <algorithm>

namespace triangles {
namespace {

using support::excerpt;

class RowReader {
public:
  RowReader(Layout const& layout, TakeEdge const& take)
      : layout_(layout), take_(take), names_(layout.format == Format::names) {}

  void read(Line const& line) {
    if (line.is_comment()) return check_comment(line);
    // Joined files repeat their header.
    if (line.is_blank() || support::trimmed(line.text) == layout_.header) return;
    layout_.format == Format::lists ? read_list(line) : read_edge(line);
  }

  /// Between names, a comment may be an edge from a hashtag.
  void check_comment(Line const& line) {
    if (is_banner(line) && seen_.edges != 0)
      line.fail("a Matrix Market banner after the first row; give each matrix a file");
    auto const text = support::trimmed(line.text);
    if (!layout_.has_names || text == layout_.header || !is_word(text.substr(1, 1))) return;
    split(text, layout_.separator, fields_);
    if (fields_.size() >= 2 && (layout_.width == 0 || fields_.size() == layout_.width))
      line.fail(excerpt(text) + " may be a comment or an edge; put a space after its '" + text[0] +
                "', or the name in quotes");
  }

  Seen finish() const {
    for (Line const& line : layout_.passed_over) {
      auto const fields = split(line.text, layout_.separator);
      auto const is_vertex = [&](Field const& field) { return names_.has(field.text); };
      if (std::count_if(fields.begin(), fields.end(), is_vertex) >= 2) {
        line.fail(excerpt(line.text) +
                  " looks like a header, but holds two vertices; remove it, or if it is an edge give "
                  "--format names --columns 1,2");
      }
    }
    return seen_;
  }

private:
  Vertex vertex_of(Field const& field, Line const& line) {
    return layout_.has_names ? names_.vertex_of(field, line) : id_of(field, line, seen_.forms);
  }

  void read_list(Line const& line) {
    // A colon may follow the vertex.
    auto const text = support::trimmed(line.text);
    std::size_t const colon =
        std::min({text.find(": "), text.find(":\t"), text.back() == ':' ? text.size() - 1 : text.size()});
    Fields vertices = split(text.substr(0, colon), layout_.separator);
    split(support::trimmed(text.substr(std::min(colon + 1, text.size()))), layout_.separator, fields_);
    vertices.insert(vertices.end(), fields_.begin(), fields_.end());
    for (std::size_t i = 1; i < vertices.size(); ++i, ++seen_.edges) {
      Vertex const from = vertex_of(vertices[0], line);
      take_(from, vertex_of(vertices[i], line));
    }
  }

  void read_edge(Line const& line) {
    split(line.text, layout_.separator, fields_);
    auto const [first, second] = layout_.columns;
    if (fields_.size() <= std::max(first, second) || fields_[first].text.empty() || fields_[second].text.empty()) {
      line.fail("an edge needs two vertex ids, in columns " + std::to_string(first + 1) + " and " +
                std::to_string(second + 1) + ", but the line is " + excerpt(line.text) +
                "; mend it, put '#' before it, or give --columns or --format" + as_metis());
    }
    Vertex const from = vertex_of(fields_[first], line);
    Vertex const to = vertex_of(fields_[second], line);
    if (layout_.format == Format::matrix_market) {
      check_entry(from, to, line);
    } else if (layout_.has_names || from != to || line.number != layout_.first_line) {
      check_shape(line);
    }
    take_(from, to);
    ++seen_.edges;
  }

  void check_entry(Vertex row, Vertex column, Line const& line) const {
    if (seen_.edges == layout_.edges)
      line.fail("more entries than the " + std::to_string(seen_.edges) + " that the size line gives");
    if (std::min(row, column) == 0 || std::max(row, column) > layout_.width)
      line.fail("the entry " + excerpt(line.text) + " is outside rows and columns 1 to " +
                std::to_string(layout_.width));
  }

  /// Whether other fields than the two might be vertices, or parts of them.
  bool has_stray_fields(Line const& line) const {
    bool const has_cells = layout_.separator != blanks && layout_.separator != by_line;
    bool const is_shorter = fields_.size() < layout_.width;
    if (layout_.has_names) {
      auto const rest =
          fields_.begin() + static_cast<std::ptrdiff_t>(std::max(layout_.columns[0], layout_.columns[1]) + 1);
      // NetworkX writes an edge's attributes in braces.
      if (rest != fields_.end() && rest->text.substr(0, 1) == "{") return false;
      auto const is_name = [](Field const& field) {
        return !field.text.empty() && !is_number(field.text) && !is_missing(field.text);
      };
      if (layout_.may_be_lists && std::any_of(rest, fields_.end(), is_name)) return true;
    }
    if (fields_.size() == layout_.width || (is_shorter && has_cells)) return false;
    if (layout_.has_names || std::max(layout_.columns[0], layout_.columns[1]) > 1) return true;
    if (is_shorter && (line.text[0] == '\t' || support::trimmed(line.text).find("\t\t") != std::string_view::npos))
      return true;
    auto const is_whole = [](Field const& field) { return Decimal(field.text).is_whole; };
    return layout_.may_be_lists && fields_.size() > layout_.labels.size() &&
           std::all_of(fields_.begin(), fields_.end(), is_whole);
  }

  void check_shape(Line const& line) const {
    if (layout_.width == 0 || !has_stray_fields(line)) return;
    std::string const doubt =
        fields_.size() == layout_.width
            ? "more than two names"
            : std::to_string(fields_.size()) + " fields after rows of " + std::to_string(layout_.width);
    if (!layout_.labels.empty())
      line.fail("the row has " + doubt +
                "; fill empty cells, and put quotes around one that holds a separator, or give --columns by number");
    line.fail("the row has " + doubt +
              ", so this may be no edge list. Give --columns 1,2 to take those two, --format lists "
              "for a vertex and its neighbours on each line, or --format metis; put '#' before a line of counts" +
              as_metis());
  }

  std::string as_metis() const { return layout_.why_not_metis.empty() ? "" : ". As METIS, " + layout_.why_not_metis; }

  Layout const& layout_;
  TakeEdge const& take_;
  Names names_;
  Fields fields_;
  Seen seen_;
};

} // namespace

bool is_banner(Line const& line) {
  auto const words = split(line.text.substr(std::min(line.text.find_first_not_of("% \t"), line.text.size())), blanks);
  if (words.size() < 3 || lower_case(words[0].text) != "matrixmarket") return false;
  auto const layout = lower_case(words[2].text.substr(0, 5));
  return layout == "coord" || layout == "array";
}

Seen read_rows(Lines& lines, Layout const& layout, std::int64_t first_line, TakeEdge const& take) {
  RowReader reader(layout, take);
  bool has_begun = first_line == 0;
  while (auto const line = lines.next()) {
    has_begun = has_begun || line->number >= first_line;
    if (has_begun || line->is_comment()) reader.read(*line);
  }
  Seen seen = reader.finish();
  seen.has_gap = !has_begun;
  return seen;
}

} // namespace triangles
