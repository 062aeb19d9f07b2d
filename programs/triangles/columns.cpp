// The layout of an edge list: which two columns hold the vertices, and what the rows below the sample must bear out.
#include "header.hpp"
#include "preamble.hpp"

#include <algorithm>
#include <set>

namespace triangles {
namespace {

using support::excerpt;

class ColumnFinder {
public:
  ColumnFinder(Sample const& sample, Request const& request, Preamble const& top)
      : sample_(sample), request_(request), positions_(request.positions()), first_(top.rows), header_(top.header),
        header_separator_(top.separator) {
    layout_.header = top.text;
  }

  Layout find() {
    if (first_ == sample_.rows.size()) return starting_at(sample_.rows.back().number + 1);
    read_rows();
    if (header_.empty()) find_commented_header();
    choose_columns();
    choose_vertices();
    note_doubts();
    return starting_at(line().number);
  }

private:
  Line const& line() const { return sample_.rows[first_]; }
  std::size_t width() const { return rows_[0].size(); }
  Layout starting_at(std::int64_t number) {
    layout_.first_line = number;
    return layout_;
  }

  void read_rows() {
    layout_.separator = sample_.separator_at(first_);
    if (header_separator_ != blanks && split(line().text, header_separator_).size() >= 2)
      layout_.separator = header_separator_;
    // Where two numbers start the rows, columns may be aligned, and joined files may differ.
    if (sample_.separator == 0 && numbers_at(split(line().text, by_line), {0, 1}) == 2 && header_.size() <= 2 &&
        (!positions_ || layout_.separator != '\t'))
      layout_.separator = by_line;
    for (std::size_t row = first_; row < sample_.rows.size(); ++row)
      rows_.push_back(split(sample_.rows[row].text, layout_.separator));
    if (width() < 2)
      line().fail("an edge needs two vertex ids, but the line is " + excerpt(line().text) +
                  "; if it is no edge, put '#' before it");
  }

  /// SNAP and NumPy write the header as the last comment.
  void find_commented_header() {
    auto const above = std::find_if(sample_.lines.rbegin(), sample_.lines.rend(), [&](Line const& other) {
      return other.number < line().number && other.is_comment();
    });
    if (above == sample_.lines.rend()) return;
    auto const text = above->text.substr(std::min(above->text.find_first_not_of("#% "), above->text.size()));
    auto const fields = split(text, separator_of(text));
    auto const ends = request_.has_column_names() ? columns_called(fields, request_.columns)
                      : named_ends(fields)        ? named_ends(fields)
                                                  : paired_names(fields);
    if (fields.size() != width() || !ends) return;
    // In "# edges: from to", the first word is no column.
    for (std::size_t i = 0; request_.columns.empty() && i < std::min((*ends)[0], (*ends)[1]); ++i) {
      if (!names_an_index(fields[i].text) && !names_an_attribute(fields[i].text))
        ask_for_columns("the comment " + excerpt(text) + " may be a header");
    }
    header_ = fields;
    layout_.header = support::trimmed(above->text);
  }

  [[noreturn]] void ask_for_columns(std::string const& doubt) const {
    line().fail(doubt +
                ", so the columns of the vertices are unclear; name them, as in --columns 1,2 or --columns 2,3, "
                "or if this is no edge list give --format");
  }

  /// Whether the first column numbers the rows. A path that is listed in order only looks so.
  bool counts_rows() const {
    bool is_path = true;
    for (std::size_t row = 1; row < rows_.size(); ++row) {
      Decimal const number(text_at(rows_[row], 0));
      if (!number.fits || number.magnitude != Decimal(rows_[0][0].text).magnitude + row) return false;
      is_path = is_path && text_at(rows_[row - 1], 1) == rows_[row][0].text;
    }
    Vertex const end = Decimal(text_at(rows_.back(), 1)).magnitude - Decimal(rows_[0][0].text).magnitude;
    return rows_.size() >= 3 && !(is_path && (end == 0 || end == rows_.size()) && header_.size() <= width());
  }

  /// R's header has no word for the names of the rows, which all differ. Others have none for a last column.
  bool has_row_names() const {
    if (header_.size() + 1 != width() || header_.size() < 2) return false;
    std::set<std::string_view> names;
    for (Fields const& row : rows_) names.insert(text_at(row, 0));
    if (names.size() < rows_.size()) return false;
    Fields const& row = rows_[0];
    if (counts_rows() || (row[0].is_quoted && !(row[1].is_quoted && is_number(row[1].text)))) return true;
    if (positions_ || (header_.size() == 2 && numbers_at(row, {0, 1}) == 2 && !Decimal(row[2].text).is_whole))
      return false;
    ask_for_columns("the rows have one field more than the header " + excerpt(layout_.header));
  }

  bool has_fractions(std::size_t column) const {
    return std::any_of(rows_.begin(), rows_.end(), [&](Fields const& row) {
      Decimal const value(text_at(row, column));
      return value.is_number && !value.is_whole;
    });
  }

  std::optional<Columns> columns_by_header() const {
    if (request_.has_column_names()) return columns_called(header_, request_.columns);
    if (auto const ends = named_ends(header_)) return ends;
    if (auto const ends = paired_names(header_)) return ends;
    bool const has_one_end =
        std::any_of(header_.begin(), header_.end(), [](Field const& field) { return names_an_end(field.text); });
    for (bool const takes_index : {false, !has_one_end}) {
      std::vector<std::size_t> left;
      for (std::size_t i = 0; i < std::min(header_.size(), width()); ++i) {
        if (!header_[i].text.empty() && !names_an_attribute(header_[i].text) && !has_fractions(i) &&
            (takes_index || !names_an_index(header_[i].text)))
          left.push_back(i);
      }
      // One column of words after two of numbers is no vertex.
      if (left.size() == 3 && left[1] == 1 && numbers_at(rows_[0], {0, 1}) == 2 && is_word(rows_[0][left[2]].text))
        left.pop_back();
      if (left.size() == 2) return Columns{left[0], left[1]};
    }
    return std::nullopt;
  }

  void choose_columns() {
    if (has_row_names()) header_.insert(header_.begin(), Field{});
    bool const is_aligned =
        header_.size() == width() || (header_.size() >= 2 && (header_.size() < width() || header_separator_ != blanks));
    std::optional<Columns> columns = positions_                  ? positions_
                                     : is_aligned || width() > 2 ? columns_by_header()
                                                                 : std::nullopt;
    if (!columns && request_.has_column_names())
      line().fail("no header above has the columns " + excerpt(request_.columns[0]) + " and " +
                  excerpt(request_.columns[1]) + ", once each; give --columns their numbers, from 1");
    // Words with spaces between them cannot be matched to fewer columns.
    if (!is_aligned && columns && !positions_ && std::max((*columns)[0], (*columns)[1]) > 1) columns.reset();
    if (!columns && header_.size() >= 2 && (is_aligned || (width() > 2 && named_ends(header_))))
      ask_for_columns("the header " + excerpt(layout_.header) + " names no source and target");
    layout_.columns = columns.value_or(first_two_columns(sample_));
    for (std::size_t i = 0; is_aligned && i < header_.size(); ++i) layout_.labels.emplace_back(header_[i].text);
    is_sure_ = !request_.columns.empty() || (is_aligned && named_ends(header_));
    if (!is_sure_ && layout_.columns[0] == 0 && width() > 2 && Decimal(rows_[0][2].text).is_whole &&
        !has_fractions(2) && (counts_rows() || rows_[0][0].is_quoted > rows_[0][1].is_quoted))
      ask_for_columns("the first column may number the rows");
  }

  void choose_vertices() {
    auto const from = text_at(rows_[0], layout_.columns[0]);
    auto const to = text_at(rows_[0], layout_.columns[1]);
    bool const are_words = is_sure_ ? is_word(from) || is_word(to) : is_word(from) && is_word(to);
    std::size_t numbers = 0;
    for (Fields const& row : rows_) numbers += numbers_at(row, layout_.columns);
    // A word among numbers is a fault, and gets its error as it is read.
    layout_.has_names = request_.format == Format::names || (are_words && numbers <= rows_.size());
    if (!is_sure_ && width() > 2 && !layout_.has_names && (is_word(from) || is_word(to)))
      ask_for_columns("the row mixes names and numbers");
    if (!layout_.has_names) return;
    layout_.may_be_lists = layout_.labels.empty();
    if (layout_.labels.empty() && layout_.separator == ';' && sample_.separator == 0 &&
        split(line().text, ',').size() > 1 && !rows_[0][0].is_quoted)
      line().fail("both commas and semicolons could separate the names; say which in a first line, such as sep=;");
    layout_.passed_over.assign(sample_.rows.begin(), sample_.rows.begin() + static_cast<std::ptrdiff_t>(first_));
  }

  void note_doubts() {
    bool const is_bare = layout_.labels.empty();
    if (positions_ || (is_bare && request_.format != Format::automatic && !layout_.has_names)) return;
    layout_.width = layout_.separator == blanks || layout_.separator == by_line
                        ? width()
                        : std::max(width(), layout_.labels.size());
    if (layout_.has_names) return;
    auto const is_whole = [](Field const& field) { return Decimal(field.text).is_whole; };
    layout_.may_be_lists = std::all_of(
        rows_.begin(), rows_.end(), [&](Fields const& row) { return std::all_of(row.begin(), row.end(), is_whole); });
    if (!is_bare || rows_.size() == 1) return;
    Decimal const vertices(rows_[0][0].text);
    Decimal const edges(rows_[0][1].text);
    // A first row `n n entries` is a loop, and changes nothing.
    if (width() == 3 && rows_[0][0].text == rows_[0][1].text && Decimal(rows_[0][2].text).magnitude > 111)
      layout_.width = rows_[1].size();
    // As an edge, `vertices edges` can close a triangle only if both are vertices.
    auto const is_within = [&](Fields const& row) {
      return std::max(Decimal(text_at(row, 0)).magnitude, Decimal(text_at(row, 1)).magnitude) <= vertices.magnitude;
    };
    if (width() == 2 && edges.magnitude < vertices.magnitude && std::all_of(rows_.begin(), rows_.end(), is_within))
      layout_.edges = edges.magnitude;
  }

  Sample const& sample_;
  Request const& request_;
  std::optional<Columns> positions_;
  Layout layout_;
  std::size_t first_; ///< Among the sample's rows.
  Fields header_;
  char header_separator_;
  std::vector<Fields> rows_; ///< From the first on.
  bool is_sure_ = false;     ///< Whether the user or the header has named the columns.
};

} // namespace

Layout edge_layout(Sample const& sample, Request const& request) {
  return ColumnFinder(sample, request, find_preamble(sample, request)).find();
}

} // namespace triangles
