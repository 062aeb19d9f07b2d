// A graph's file as whole lines and their fields. Its first lines can be seen ahead, to tell its layout.
#pragma once

#include <support/text_input.hpp>

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace triangles {

struct Field {
  std::string_view text;
  bool is_quoted = false;
};
using Fields = std::vector<Field>;

struct Line {
  std::int64_t number = 0;
  std::string_view text;

  /// A spreadsheet writes an empty row as separators.
  bool is_blank() const;
  bool is_comment() const;
  bool is_row() const { return !is_blank() && !is_comment(); }

  [[noreturn]] void fail(std::string const& cause) const { support::fail_at(number, cause); }
};

struct Sample {
  std::vector<Line> lines;
  std::vector<Line> rows; ///< Those that are not blank, no comment and no `sep=`.
  char separator = 0;     ///< From a spreadsheet's line `sep=;`.
  bool is_whole = false;  ///< Whether the file ends with it.

  /// That one, or else the separator that the row seems to have.
  char separator_at(std::size_t row) const;
  Fields fields_at(std::size_t row) const;
};

class Lines {
public:
  explicit Lines(support::TextInput& input) : input_(input) {}

  /// About a thousand rows, which `next` then gives again. Valid while this lives.
  Sample look_ahead();

  /// Valid until the next call.
  std::optional<Line> next() { return given_ < ahead_.size() ? ahead_[given_++] : read(); }

private:
  std::optional<Line> read();

  support::TextInput& input_;
  std::string joined_;
  std::deque<std::string> texts_ahead_;
  std::vector<Line> ahead_;
  std::size_t given_ = 0;
};

/// Besides a tab, a comma, a semicolon and a bar, there are these two separators.
inline constexpr char blanks = ' ';   ///< Any run of spaces and tabs.
inline constexpr char by_line = '\0'; ///< Whichever follows the line's first field.

/// Without quotes, padding, a comment, and empty fields at the end.
void split(std::string_view line, char separator, Fields& fields);
Fields split(std::string_view line, char separator);

/// The separator that a row of any words seems to have.
char separator_of(std::string_view line);

std::string lower_case(std::string_view text);

} // namespace triangles
