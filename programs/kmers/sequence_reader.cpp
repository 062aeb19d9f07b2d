#include "sequence_reader.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

namespace kmers {
namespace {

constexpr Code space = 8;
constexpr Code illegal = 16;

constexpr std::array<Code, 256> code_of = [] {
  std::array<Code, 256> codes{};
  for (std::size_t byte = 0; byte < codes.size(); ++byte) codes[byte] = byte > ' ' && byte <= '~' ? gap : illegal;
  codes[' '] = codes['\t'] = space;
  // Inside a sequence these show that a line end was lost, or that two formats were joined.
  codes['>'] = codes['@'] = illegal;
  for (Code base = 0; base < gap; ++base)
    codes[static_cast<Code>("ACGT"[base])] = codes[static_cast<Code>("acgt"[base])] = base;
  return codes;
}();

enum class Line { none, header, comment, bases, plus, qualities };

class Parser {
public:
  Parser(support::TextInput& input, Blocks& blocks) : input_(input), blocks_(blocks) {}

  std::int64_t run() {
    Line line = Line::none;
    while (auto const piece = input_.next()) {
      auto const text = support::trimmed(piece->text);
      if (piece->starts_line) line = Line::none;
      if (text.empty()) continue;
      if (line == Line::none) line = classify(text);
      if (line == Line::bases) bases_ += blocks_.add_bases(input_, text);
      if (line == Line::qualities) take_qualities(text);
    }
    if (marker_ == '@' && (!past_plus_ || qualities_ < bases_)) {
      input_.fail("the file is truncated: its last record has " + counts());
    }
    return records_;
  }

private:
  Line classify(std::string_view text) {
    if (past_plus_ && qualities_ < bases_) return Line::qualities;
    if (marker_ != '@' && (text[0] == ';' || text[0] == '#')) return Line::comment;
    if (marker_ == 0 && (text[0] == '>' || text[0] == '@')) return start_record(text[0]);
    if (marker_ == 0) input_.fail("not FASTA or FASTQ: a record starts with '>' or '@', not " + support::quoted(text));
    if (marker_ == '>') return text[0] == '>' ? start_record('>') : Line::bases;
    if (past_plus_) {
      if (text[0] != '@') input_.fail("a FASTQ record starts with '@', not " + support::quoted(text));
      return start_record('@');
    }
    if (text[0] == '@') input_.fail("not FASTQ: the record before this line has no '+' line");
    past_plus_ = text[0] == '+';
    return past_plus_ ? Line::plus : Line::bases;
  }

  Line start_record(char marker) {
    marker_ = marker;
    past_plus_ = false;
    bases_ = qualities_ = 0;
    ++records_;
    blocks_.add_gap();
    return Line::header;
  }

  void take_qualities(std::string_view text) {
    qualities_ += static_cast<std::int64_t>(text.size());
    if (qualities_ > bases_) input_.fail("a FASTQ record has " + counts());
  }

  std::string counts() const {
    return std::to_string(bases_) + " bases and " + std::to_string(qualities_) + " qualities";
  }

  support::TextInput& input_;
  Blocks& blocks_;
  char marker_ = 0;
  bool past_plus_ = false;
  std::int64_t bases_ = 0;
  std::int64_t qualities_ = 0;
  std::int64_t records_ = 0;
};

} // namespace

Blocks::Blocks(int k, std::size_t block_size, Sink sink)
    : overlap_(static_cast<std::size_t>(k - 1)), codes_(block_size, gap), sink_(std::move(sink)) {}

std::int64_t Blocks::add_bases(support::TextInput const& input, std::string_view text) {
  std::size_t bases = 0;
  while (!text.empty()) {
    if (size_ == codes_.size()) flush();
    auto const part = text.substr(0, codes_.size() - size_);
    text.remove_prefix(part.size());
    Code* const begin = codes_.data() + size_;
    Code* end = begin;
    unsigned seen = 0;
    for (char const letter : part) seen |= * end++ = code_of[static_cast<Code>(letter)];
    if ((seen & illegal) != 0) {
      auto const at = static_cast<std::size_t>(std::find(begin, end, illegal) - begin);
      input.fail("a sequence cannot hold " + support::quoted(part.substr(at, 1)));
    }
    if ((seen & space) != 0) end = std::remove(begin, end, space);
    size_ += static_cast<std::size_t>(end - begin);
    bases += static_cast<std::size_t>(end - begin);
  }
  return static_cast<std::int64_t>(bases);
}

void Blocks::add_gap() {
  if (size_ == codes_.size()) flush();
  codes_[size_++] = gap;
}

void Blocks::flush() {
  sink_(codes_.data(), size_);
  std::size_t const kept = std::min(overlap_, size_ - 1);
  std::memmove(codes_.data() + 1, codes_.data() + size_ - kept, kept);
  size_ = 1 + kept;
}

std::int64_t read_sequences(support::TextInput& input, Blocks& blocks) { return Parser(input, blocks).run(); }

} // namespace kmers
