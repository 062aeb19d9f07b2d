// Cutting a plain file into a part for each rank, so that all read at once.
//
// A cut is a guess from the bytes around it, which the parser of the part before it confirms. If one is wrong, or any
// rank meets an error, a single reader starts again: its answer or its message is then that of one rank.
#pragma once

#include "job.hpp"
#include "text_input.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace support {

/// Where in `window` a part may start, in a file that starts with `head`. Without an answer, it is asked of a longer
/// one.
using FindCut = std::function<std::optional<std::size_t>(std::string_view head, std::string_view window)>;

/// The start of the first line that begins within the window.
std::optional<std::size_t> next_line(std::string_view window);

struct FilePart {
  std::string path;
  std::string head; ///< The start of the file.
  Bytes bytes;
  bool is_last = true;
  bool ends_within_line = false;
  std::uint64_t fingerprint = 0; ///< Of the whole file.

  bool is_first() const { return bytes.begin == 0; }
  bool is_empty() const { return bytes.begin == bytes.end; }
};

/// Nothing if the file is small, no plain text, a pipe, or out of this rank's reach.
std::optional<FilePart> find_part(std::string const& path, int rank, int ranks, FindCut const& find_cut);

/// Collective: the same, if all ranks have a part of the same file.
inline std::optional<FilePart> agree_on_part(Job const& job, std::string const& path, FindCut const& find_cut) {
  if (job.size() == 1) return std::nullopt;
  auto part = find_part(path, job.rank(), job.size(), find_cut);
  std::uint64_t const mine = part ? part->fingerprint : 0;
  return job.max(job.max(mine) != mine || !part ? 1 : 0) == 0 ? part : std::nullopt;
}

} // namespace support
