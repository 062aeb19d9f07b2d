// A text file as pieces of lines, in bounded memory. The one place that knows of line ends,
// byte-order marks and foreign formats.
#pragma once

#include "byte_source.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace support {

/// Part of a line, without its end. A line of up to `TextInput::whole_line_bytes` comes as one piece.
struct Piece {
  std::string_view text;
  bool starts_line = true;
  bool ends_line = true;
};

class TextInput {
public:
  static constexpr std::size_t whole_line_bytes = std::size_t{1} << 20;

  /// Takes over an open stream. Throws if it holds a known format that is not UTF-8 text.
  explicit TextInput(std::FILE* file, std::size_t piece_bytes = whole_line_bytes);

  /// The same, for a part of a plain file.
  TextInput(std::FILE* file, Bytes part);

  /// Whether the text stands in the file as it is.
  bool is_plain() const { return !source_.is_compressed(); }

  /// Valid until the next call.
  std::optional<Piece> next();

  /// Throws, naming the line of the last piece.
  [[noreturn]] void fail(std::string const& cause) const;

private:
  void refill();

  ByteSource source_;
  std::vector<char> buffer_;
  std::string_view unread_;
  bool exhausted_ = false;
  bool has_returns_ = false;
  bool inside_line_ = false;
  bool after_return_ = false;
  std::int64_t line_ = 0;
};

/// Calls `parse` on a file. Any error is thrown again with the file's name in front.
void read_text_file(std::string const& path, std::function<void(TextInput&)> const& parse);

std::string_view trimmed(std::string_view text);

/// The start of a user's text, safe to print.
std::string quoted(std::string_view text);

} // namespace support
