#include "preamble.hpp"

#include "header.hpp"

#include <algorithm>

namespace triangles {
namespace {

class PreambleFinder {
public:
  PreambleFinder(Sample const& sample, Request const& request)
      : sample_(sample), request_(request), positions_(request.positions()) {}

  Preamble find() {
    if (!find_named_header() && !find_numbers()) find_names();
    return top_;
  }

private:
  /// Titles and the header are sought among so many rows.
  static constexpr std::size_t most_above = 20;

  void take_header(std::size_t row) {
    top_.header = sample_.fields_at(row);
    top_.text = support::trimmed(sample_.rows[row].text);
    top_.separator = sample_.separator_at(row);
    top_.rows = row + 1;
  }

  std::size_t rows_as_wide_above(std::size_t row) const {
    std::size_t found = 0;
    for (std::size_t above = 0; above < row; ++above)
      found +=
          split(sample_.rows[above].text, sample_.separator_at(row)).size() == sample_.fields_at(row).size() ? 1 : 0;
    return found;
  }

  // Three ways to find the first row.

  bool find_named_header() {
    for (std::size_t row = 0; row < std::min(sample_.rows.size(), most_above); ++row) {
      auto const fields = sample_.fields_at(row);
      if (numbers_at(fields, positions_.value_or(Columns{0, 1})) == 2) break;
      if (positions_ && request_.format == Format::names) break;
      bool const is_header = request_.has_column_names() ? columns_called(fields, request_.columns).has_value()
                                                         : named_ends(fields) && rows_as_wide_above(row) <= 1;
      if (!is_header) continue;
      take_header(row);
      return true;
    }
    return false;
  }

  bool find_numbers() {
    if (request_.format == Format::names) return false;
    for (std::size_t row = 0; row < std::min(sample_.rows.size(), most_above); ++row) {
      auto const fields =
          split(sample_.rows[row].text, positions_ || sample_.separator != 0 ? sample_.separator_at(row) : by_line);
      auto const columns = positions_ ? *positions_ : first_two_columns(sample_);
      if (numbers_at(fields, columns) == 2) {
        if (rows_as_wide_above(row) > 1) return false;
        if (row != 0) take_header(row - 1);
        return true;
      }
      if (is_damaged_edge(row, columns)) break;
    }
    return false;
  }

  /// Like "1x 2y" and "x 2". But ",0,1" is what pandas calls columns without names.
  bool is_damaged_edge(std::size_t row, Columns columns) const {
    auto const fields = sample_.fields_at(row);
    auto const start = text_at(fields, columns[0]);
    if (!is_word(start.substr(0, 1))) return start.find_first_of("0123456789") != std::string_view::npos;
    return numbers_at(fields, columns) == 1 && row + 1 < sample_.rows.size() &&
           sample_.separator_at(row) == sample_.separator_at(row + 1) &&
           fields.size() == sample_.fields_at(row + 1).size();
  }

  /// Between names, a header that is taken for an edge changes no count: it matters only for the columns.
  void find_names() {
    char const separator = sample_.separator_at(sample_.rows.size() / 2);
    auto const fields_of = [&](std::size_t row) { return split(sample_.rows[row].text, separator); };
    while (separator != blanks && top_.rows + 1 < sample_.rows.size() && fields_of(top_.rows).size() == 1 &&
           is_word(fields_of(top_.rows)[0].text))
      ++top_.rows;
    if (top_.rows + 1 == sample_.rows.size()) return;
    auto const first = fields_of(top_.rows);
    auto const next = fields_of(top_.rows + 1);
    bool is_header = first.size() > 2 && paired_names(first) && !positions_;
    for (std::size_t i = 0; first.size() > 2 && i < std::min(first.size(), next.size()); ++i) {
      bool const is_label = first[i].text.empty() || (is_word(first[i].text) && !is_missing(first[i].text));
      is_header = is_header || (is_label && i != 1 && is_number(next[i].text));
    }
    if (is_header || (first.size() + 1 == next.size() && !first.empty() && first[0].is_quoted)) take_header(top_.rows);
  }

  Sample const& sample_;
  Request const& request_;
  std::optional<Columns> positions_;
  Preamble top_;
};

} // namespace

Preamble find_preamble(Sample const& sample, Request const& request) { return PreambleFinder(sample, request).find(); }

Columns first_two_columns(Sample const& sample) {
  std::size_t margin = SIZE_MAX;
  for (std::size_t row = 0; row < sample.rows.size() && margin != 0; ++row) {
    auto const fields = sample.fields_at(row);
    auto const first =
        std::find_if(fields.begin(), fields.end(), [](Field const& field) { return !field.text.empty(); });
    margin = std::min(margin, static_cast<std::size_t>(first - fields.begin()));
  }
  return {margin, margin + 1};
}

} // namespace triangles
