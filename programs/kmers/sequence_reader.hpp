// FASTA and FASTQ as a stream of base codes. Lines and records may be of any length.
#pragma once

#include <support/file_parts.hpp>

#include <cstdint>
#include <functional>
#include <vector>

namespace kmers {

/// A, C, G and T (or U) are 0 to 3, so that a base's complement is 3 minus its code.
using Code = std::uint8_t;

/// No k-mer spans this code: it stands for any other letter, and between records.
inline constexpr Code gap = 4;

/// What a reader has seen of a file, or of a part.
struct Contents {
  std::int64_t records = 0;
  std::int64_t letters = 0;
  std::int64_t others = 0; ///< The letters that are no bases.

  void operator+=(Contents const& more) {
    *this = {records + more.records, letters + more.letters, others + more.others};
  }
};

/// Cuts a stream of codes into blocks that can be counted apart: each k-mer lies in exactly one.
class Blocks {
public:
  using Sink = std::function<void(Code const* codes, std::size_t size)>;

  Blocks(int k, std::size_t block_size, Sink sink);

  /// Appends a line's bases and counts them. Throws at a character that no sequence holds.
  Contents add_bases(support::TextInput const& input, std::string_view text);
  void add_gap();
  void flush();

  /// From here to the next gap, takes only the codes that end the k-mers so far.
  void take_only_overlap() { room_ = overlap_; }
  bool wants_more() const { return room_ != std::size_t{0}; }
  /// Ends a file, or a part of one.
  void close();

private:
  std::size_t overlap_;
  std::vector<Code> codes_;
  std::size_t size_ = 1; ///< A block starts with a gap.
  std::optional<std::size_t> room_;
  Sink sink_;
};

Contents read_sequences(support::TextInput& input, Blocks& blocks);
/// The k-mers that start in the part. Also throws if the next part does not start where it seems to.
Contents read_sequences(support::FilePart const& part, Blocks& blocks);

/// A support::FindCut.
std::optional<std::size_t> find_cut(std::string_view head, std::string_view window);

} // namespace kmers
