#include "text_input.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>

namespace support {
namespace {

using namespace std::string_view_literals;

constexpr auto utf8_mark = "\xEF\xBB\xBF"sv;

bool starts_with(std::string_view text, std::string_view start) { return text.substr(0, start.size()) == start; }

void refuse_foreign_formats(std::string_view start) {
  constexpr auto convert = "convert it to UTF-8"sv;
  constexpr auto unpack = "unpack it, or use gzip"sv;
  constexpr auto as_text = "export it as text"sv;
  constexpr std::array<std::array<std::string_view, 3>, 13> formats{{
      {"\xFF\xFE\0\0"sv, "UTF-32 text", convert},
      {"\0\0\xFE\xFF"sv, "UTF-32 text", convert},
      {"\xFF\xFE", "UTF-16 text", convert},
      {"\xFE\xFF", "UTF-16 text", convert},
      {"\xFD\x37zXZ", "compressed with xz", unpack},
      {"BZh", "compressed with bzip2", unpack},
      {"\x28\xB5\x2F\xFD", "compressed with zstd", unpack},
      {"\x04\x22\x4D\x18", "compressed with lz4", unpack},
      {"\x1F\x8B", "compressed with gzip twice", "unpack it once"},
      {"PK\x03\x04", "a zip archive or a spreadsheet", as_text},
      {"BAM\x01", "BAM", as_text},
      {"CRAM\x03", "CRAM", as_text},
      {"%PDF-", "PDF", as_text},
  }};
  auto const refuse = [](std::string_view format, std::string_view remedy) {
    throw std::runtime_error("the file is " + std::string(format) + "; " + std::string(remedy));
  };
  for (auto const& [magic, format, remedy] : formats) {
    if (starts_with(start, magic)) refuse(format, remedy);
  }
  if (start.size() > 262 && start.substr(257, 5) == "ustar" && start[99] == 0) refuse("a tar archive", unpack);
  // ASCII in UTF-16 has a zero in every other byte.
  if (start.size() >= 4 && (start[0] == 0) != (start[1] == 0) && (start[0] == 0) == (start[2] == 0) &&
      (start[1] == 0) == (start[3] == 0)) {
    refuse("UTF-16 text", convert);
  }
}

} // namespace

TextInput::TextInput(std::FILE* file, std::size_t piece_bytes) : source_(file), buffer_(piece_bytes + 1) {
  refill();
  refuse_foreign_formats(unread_);
}

TextInput::TextInput(std::FILE* file, Bytes part) : source_(file, part), buffer_(whole_line_bytes + 1) { refill(); }

void TextInput::refill() {
  if (!unread_.empty()) std::memmove(buffer_.data(), unread_.data(), unread_.size());
  std::size_t const size =
      unread_.size() + source_.read(buffer_.data() + unread_.size(), buffer_.size() - unread_.size());
  exhausted_ = size < buffer_.size();
  unread_ = {buffer_.data(), size};
  has_returns_ = unread_.find('\r') != std::string_view::npos;
}

std::optional<Piece> TextInput::next() {
  auto const line_length = [&] {
    if (after_return_ && !unread_.empty()) {
      if (unread_[0] == '\n') unread_.remove_prefix(1);
      after_return_ = false;
    }
    if (!has_returns_) return std::min(unread_.find('\n'), unread_.size());
    auto const is_end = [](char c) { return c == '\n' || c == '\r'; };
    return static_cast<std::size_t>(std::find_if(unread_.begin(), unread_.end(), is_end) - unread_.begin());
  };
  std::size_t length = line_length();
  while (length == unread_.size() && length < buffer_.size() && !exhausted_) {
    refill();
    length = line_length();
  }
  if (unread_.empty() && !inside_line_) return std::nullopt;

  bool const found_end = length < unread_.size();
  Piece piece{unread_.substr(0, length), !inside_line_, found_end || exhausted_};
  after_return_ = found_end && unread_[length] == '\r';
  unread_.remove_prefix(found_end ? length + 1 : length);
  inside_line_ = !piece.ends_line;
  if (piece.starts_line) ++line_;
  // Files that were joined have a mark at the start of any line.
  while (piece.starts_line && starts_with(piece.text, utf8_mark)) piece.text.remove_prefix(utf8_mark.size());
  if (piece.text.find('\0') != std::string_view::npos) fail("a zero byte: this is binary data, not text");
  return piece;
}

void TextInput::fail(std::string const& cause) const {
  throw std::runtime_error("line " + std::to_string(line_) + ": " + cause);
}

void read_text_file(std::string const& path, std::function<void(TextInput&)> const& parse) {
  try {
    TextInput input(open_file(path));
    parse(input);
  } catch (std::runtime_error const& error) {
    throw std::runtime_error(path + ": " + error.what());
  }
}

std::string_view trimmed(std::string_view text) {
  auto const is_space = [](char c) { return c == ' ' || c == '\t'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

std::string quoted(std::string_view text) {
  constexpr std::size_t shown = 40;
  std::string result = "'";
  for (char const letter : text.substr(0, shown)) {
    auto const byte = static_cast<unsigned char>(letter);
    std::array<char, 8> escaped{};
    std::snprintf(escaped.data(), escaped.size(), byte >= ' ' && byte <= '~' ? "%c" : "\\x%02X", byte);
    result += escaped.data();
  }
  return result + (text.size() > shown ? "...'" : "'");
}

} // namespace support
