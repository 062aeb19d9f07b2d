#include "file_parts.hpp"

#include <algorithm>
#include <exception>
#include <filesystem>

namespace support {
namespace {

constexpr std::int64_t least_part = std::int64_t{1} << 16;

std::string bytes_at(std::string const& path, std::int64_t begin, std::int64_t size) {
  std::string text(static_cast<std::size_t>(size), '\0');
  text.resize(ByteSource(open_file(path), Bytes{begin, begin + size}).read(text.data(), text.size()));
  return text;
}

} // namespace

std::optional<std::size_t> next_line(std::string_view window) {
  std::size_t const end = window.find_first_of("\r\n");
  if (end == std::string_view::npos || end + 2 >= window.size()) return std::nullopt;
  return end + (window.substr(end, 2) == "\r\n" ? 2 : 1);
}

std::optional<FilePart> find_part(std::string const& path, int rank, int ranks, FindCut const& find_cut) try {
  if (path == "-" || !std::filesystem::is_regular_file(path) || !TextInput(open_file(path), least_part).is_plain())
    return std::nullopt;
  auto const size = static_cast<std::int64_t>(std::filesystem::file_size(path));
  std::int64_t const readers = std::min<std::int64_t>(ranks, size / least_part);
  if (readers < 2) return std::nullopt;
  std::string const head = bytes_at(path, 0, least_part);
  std::int64_t const share = size / readers;
  // Each cut stays within its share, so they ascend.
  auto const cut = [&](std::int64_t reader) -> std::optional<std::int64_t> {
    if (reader == 0 || reader >= readers) return reader == 0 ? 0 : size;
    for (std::int64_t window = least_part; window <= std::min(share, 1024 * least_part); window *= 4) {
      if (auto const found = find_cut(head, bytes_at(path, reader * share, window)))
        return reader * share + static_cast<std::int64_t>(*found);
    }
    return std::nullopt;
  };
  auto const begin = cut(rank);
  auto const end = cut(rank + 1);
  if (!begin || !end) return std::nullopt;
  // Each node may have a file of its own under one name.
  std::string const marks = head + bytes_at(path, size - least_part, least_part) + std::to_string(size) + ' ' +
                            std::to_string(std::filesystem::last_write_time(path).time_since_epoch().count());
  bool const at_line_end = bytes_at(path, *end - 1, 1).find_first_of("\r\n") == 0;
  return FilePart{
      path, head, {*begin, *end}, *end == size, *end != size && !at_line_end, std::hash<std::string>{}(marks)};
} catch (std::exception const&) {
  return std::nullopt;
}

} // namespace support
