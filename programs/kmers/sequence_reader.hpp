// FASTA and FASTQ as a stream of base codes. Lines and records may be of any length.
#pragma once

#include <support/text_input.hpp>

#include <cstdint>
#include <functional>
#include <vector>

namespace kmers {

/// A, C, G and T are 0 to 3, so that a base's complement is 3 minus its code.
using Code = std::uint8_t;

/// No k-mer spans this code: it stands for any other letter, and between records.
inline constexpr Code gap = 4;

/// Cuts a stream of codes into blocks that can be counted apart: each k-mer lies in exactly one.
class Blocks {
public:
  using Sink = std::function<void(Code const* codes, std::size_t size)>;

  Blocks(int k, std::size_t block_size, Sink sink);

  /// Appends a line's bases and returns their number. Throws at a character that no sequence holds.
  std::int64_t add_bases(support::TextInput const& input, std::string_view text);
  void add_gap();
  void flush();

private:
  std::size_t overlap_;
  std::vector<Code> codes_;
  std::size_t size_ = 1; ///< A block starts with a gap.
  Sink sink_;
};

/// Returns the number of records.
std::int64_t read_sequences(support::TextInput& input, Blocks& blocks);

} // namespace kmers
