#include "edge_reader.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

namespace triangles {
namespace {

using support::quoted;
using support::trimmed;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

/// The fields of a line. Any run of spaces and tabs, or one comma or semicolon, ends a field.
struct Fields {
  std::array<std::string_view, 3> text;
  std::array<char, 3> separator{}; ///< After each field: a comma, a semicolon, or 0.

  explicit Fields(std::string_view line) {
    for (std::size_t i = 0; i < text.size() && !line.empty(); ++i) {
      bool const in_quotes = line[0] == '"' && line.find('"', 1) != std::string_view::npos;
      std::size_t end = in_quotes ? line.find('"', 1) : 0;
      while (end < line.size() && !ends_field(line[end])) ++end;
      text[i] = in_quotes && line[end - 1] == '"' ? trimmed(line.substr(1, end - 2)) : line.substr(0, end);
      line = trimmed(line.substr(end));
      if (!line.empty() && (line[0] == ',' || line[0] == ';')) {
        separator[i] = line[0];
        line = trimmed(line.substr(1));
      }
    }
  }

  static bool ends_field(char c) { return c == ' ' || c == '\t' || c == ',' || c == ';'; }
};

class Parser : public Reading {
public:
  /// Reads on from where it was in the last input, up to so many edges.
  void read(support::TextInput& input, TakeEdge const& take, std::uint64_t most_edges = UINT64_MAX) {
    input_ = &input;
    take_ = &take;
    while (seen.edges < most_edges) {
      auto const piece = input_->next();
      if (!piece) break;
      if (!piece->ends_line)
        input_->fail("the line is longer than " + std::to_string(support::TextInput::whole_line_bytes) + " bytes");
      auto const line = trimmed(piece->text);
      // A spreadsheet writes an empty row as separators.
      if (std::all_of(line.begin(), line.end(), Fields::ends_field)) continue;
      if (line[0] == '#' || line[0] == '%') {
        read_comment(line);
      } else {
        read_row(line);
      }
    }
  }

  void require_whole() const {
    if (seen.is_matrix && rows_ == 0) input_->fail("the file is truncated: it ends before the matrix's size");
    if (seen.is_matrix && seen.edges < seen.declared_edges) {
      input_->fail("the file is truncated: it has " + std::to_string(seen.edges) + " of " +
                   std::to_string(seen.declared_edges) + " entries");
    }
  }

private:
  void read_comment(std::string_view line) {
    constexpr std::string_view banner = "matrixmarket";
    std::size_t const start = line.find_first_not_of("% ");
    if (start == std::string_view::npos || lower_case(line.substr(start, banner.size())) != banner) return;
    if (rows_ != 0) input_->fail("a Matrix Market banner after the first row");
    if (lower_case(line).find("coordinate") == std::string::npos)
      input_->fail("only Matrix Market's coordinate format holds edges");
    seen.is_matrix = true;
  }

  void read_row(std::string_view line) {
    Fields const fields(line);
    if (rows_ == 0 && !seen.is_matrix && header.empty() && is_name(fields.text[0]) &&
        (is_name(fields.text[1]) || fields.text[1].empty())) {
      header = line;
      return;
    }
    if (fields.text[0].empty() || fields.text[1].empty())
      input_->fail("an edge needs two vertex ids, but the line is " + quoted(line));
    refuse_grouped_digits(fields, line);
    Vertex const from = id_of(fields.text[0]);
    Vertex const to = id_of(fields.text[1]);
    if (seen.is_matrix && rows_ == 0) {
      if (from != to) input_->fail("the matrix is not square, so it is no graph: " + quoted(line));
      order_ = from;
      seen.declared_edges = id_of(fields.text[2]);
    } else {
      if (seen.is_matrix) check_entry(from, to, line);
      (*take_)(from, to);
      ++seen.edges;
    }
    ++rows_;
  }

  /// Only words make a header: "1x 2y" is a damaged edge.
  static bool is_name(std::string_view field) {
    std::size_t const start = field.find_first_not_of("+-.");
    return start != std::string_view::npos && !is_digit(field[start]);
  }

  /// "1,234;5" and "1 234,5" could be the edge (1234, 5), or (1, 234) with another column.
  void refuse_grouped_digits(Fields const& fields, std::string_view line) const {
    bool const mixed = fields.separator[1] != fields.separator[0];
    bool const comment_follows = !fields.text[2].empty() && (fields.text[2][0] == '#' || fields.text[2][0] == '%');
    if (mixed && !fields.text[2].empty() && !comment_follows) {
      input_->fail("the line mixes separators, so its columns are unclear: " + quoted(line));
    }
  }

  void check_entry(Vertex row, Vertex column, std::string_view line) const {
    if (rows_ > seen.declared_edges)
      input_->fail("more entries than the " + std::to_string(seen.declared_edges) + " that the size line gives");
    if (std::min(row, column) == 0 || std::max(row, column) > order_) {
      input_->fail("the entry " + quoted(line) + " is outside rows and columns 1 to " + std::to_string(order_));
    }
  }

  Vertex id_of(std::string_view field) {
    bool const negative = field.substr(0, 1) == "-";
    auto const digits = field.substr(negative || field.substr(0, 1) == "+" ? 1 : 0);
    Vertex magnitude = 0;
    auto const [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), magnitude);
    if (error == std::errc::invalid_argument || end != digits.data() + digits.size())
      input_->fail(quoted(field) + " is not a whole number");
    constexpr Vertex sign_bit = Vertex{1} << 63U;
    if (error != std::errc{} || (negative && magnitude > sign_bit))
      input_->fail(quoted(field) + " does not fit in 64 bits");
    seen.has_negative = seen.has_negative || (negative && magnitude != 0);
    seen.has_high = seen.has_high || (!negative && magnitude >= sign_bit);
    if (seen.has_negative && seen.has_high)
      input_->fail("negative ids and ids of 2^63 or more do not fit in 64 bits together");
    return negative ? -magnitude : magnitude;
  }

  support::TextInput* input_ = nullptr;
  TakeEdge const* take_ = nullptr;
  std::uint64_t rows_ = 0;
  std::uint64_t order_ = 0;
};

} // namespace

Reading read_edges(support::TextInput& input, TakeEdge const& take) {
  Parser parser;
  parser.read(input, take);
  parser.require_whole();
  return {parser.seen, parser.header};
}

Reading read_edges(support::FilePart const& part, TakeEdge const& take) {
  Parser parser;
  // What comes before the first edge says how to read the others.
  support::TextInput whole(support::open_file(part.path));
  TakeEdge const ignore = [](Vertex /*from*/, Vertex /*to*/) {};
  if (!part.is_first()) parser.read(whole, ignore, 1);
  parser.seen.edges = 0;
  support::TextInput input(support::open_file(part.path), part.bytes);
  parser.read(input, take);
  return {parser.seen, parser.header};
}

bool fit_together(std::vector<Seen> const& parts) {
  Seen all;
  for (Seen const& part : parts) {
    all.edges += part.edges;
    all.has_negative = all.has_negative || part.has_negative;
    all.has_high = all.has_high || part.has_high;
  }
  Seen const& first = parts.front();
  return first.edges != 0 && !(all.has_negative && all.has_high) &&
         (!first.is_matrix || all.edges == first.declared_edges);
}

} // namespace triangles
