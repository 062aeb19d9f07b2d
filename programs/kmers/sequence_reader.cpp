#include "sequence_reader.hpp"

#include <algorithm>
#include <array>
#include <cctype>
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
  codes['U'] = codes['u'] = codes['T'];
  return codes;
}();

std::string const mend = "; mend or remove that record, or convert the file to FASTQ";

enum class Line { none, header, comment, bases, plus, qualities };

class Parser {
public:
  /// `marker` is that of the record in which the text starts, or 0.
  Parser(support::TextInput& input, Blocks& blocks, char marker = 0)
      : input_(input), blocks_(blocks), marker_(marker) {}

  Contents run() {
    while (blocks_.wants_more()) {
      auto const piece = input_.next();
      if (!piece) break;
      auto const text = support::trimmed(piece->text);
      if (piece->starts_line) line_ = Line::none;
      if (text.empty()) continue;
      if (line_ == Line::none) line_ = classify(text);
      if (line_ == Line::bases) take_bases(text);
      if (line_ == Line::qualities) take_qualities(text);
    }
    if (marker_ == '@' && (!past_plus_ || qualities_ < bases_)) {
      input_.fail("the file is truncated: its last record has " + counts() + "; copy it again");
    }
    return contents_;
  }

  char marker() const { return marker_; }
  bool ended_in_bases() const { return line_ == Line::bases; }

private:
  Line classify(std::string_view text) {
    if (past_plus_ && qualities_ < bases_) return Line::qualities;
    if (marker_ != '@' && (text[0] == ';' || text[0] == '#')) return Line::comment;
    if (marker_ == 0 && (text[0] == '>' || text[0] == '@')) return start_record(text[0]);
    if (marker_ == 0) {
      input_.fail("not FASTA or FASTQ: a record starts with '>' or '@', not " + support::excerpt(text) +
                  "; put '#' before a title, or a line '>name' above bare bases");
    }
    if (marker_ == '>') return text[0] == '>' ? start_record('>') : Line::bases;
    if (past_plus_) {
      if (text[0] != '@') input_.fail("a FASTQ record starts with '@', not " + support::excerpt(text) + mend);
      return start_record('@');
    }
    if (text[0] == '@') input_.fail("not FASTQ: the record before this line has no '+' line" + mend);
    past_plus_ = text[0] == '+';
    return past_plus_ ? Line::plus : Line::bases;
  }

  Line start_record(char marker) {
    marker_ = marker;
    past_plus_ = false;
    bases_ = qualities_ = 0;
    ++contents_.records;
    blocks_.add_gap();
    return Line::header;
  }

  void take_bases(std::string_view text) {
    Contents const line = blocks_.add_bases(input_, text);
    bases_ += line.letters;
    contents_ += line;
  }

  void take_qualities(std::string_view text) {
    qualities_ += static_cast<std::int64_t>(text.size());
    if (qualities_ > bases_) input_.fail("a FASTQ record has " + counts() + mend);
  }

  std::string counts() const {
    return std::to_string(bases_) + " bases and " + std::to_string(qualities_) + " qualities";
  }

  support::TextInput& input_;
  Blocks& blocks_;
  char marker_;
  Line line_ = Line::none;
  bool past_plus_ = false;
  std::int64_t bases_ = 0;
  std::int64_t qualities_ = 0;
  Contents contents_;
};

/// That of the first record, or 0.
char marker_in(std::string_view head) {
  for (std::optional<std::size_t> next = 0; next; next = support::next_line(head)) {
    head.remove_prefix(*next);
    std::size_t const first = head.find_first_not_of(" \t\xEF\xBB\xBF");
    if (first != std::string_view::npos && (head[first] == '>' || head[first] == '@')) return head[first];
  }
  return 0;
}

} // namespace

Blocks::Blocks(int k, std::size_t block_size, Sink sink)
    : overlap_(static_cast<std::size_t>(k - 1)), codes_(block_size, gap), sink_(std::move(sink)) {}

Contents Blocks::add_bases(support::TextInput const& input, std::string_view text) {
  Contents added;
  while (!text.empty() && wants_more()) {
    if (size_ == codes_.size()) flush();
    auto const part = text.substr(0, std::min(codes_.size() - size_, room_.value_or(SIZE_MAX)));
    text.remove_prefix(part.size());
    Code* const begin = codes_.data() + size_;
    Code* end = begin;
    unsigned seen = 0;
    for (char const letter : part) seen |= * end++ = code_of[static_cast<Code>(letter)];
    if ((seen & illegal) != 0) {
      auto const at = static_cast<std::size_t>(std::find(begin, end, illegal) - begin);
      input.fail("a sequence cannot hold " + support::excerpt(part.substr(at, 1)) +
                 "; remove it, or if a record starts there, give that a line of its own, or for another format a file");
    }
    if ((seen & space) != 0) end = std::remove(begin, end, space);
    size_ += static_cast<std::size_t>(end - begin);
    added.letters += end - begin;
    if ((seen & gap) != 0) added.others += std::count(begin, end, gap);
    if (room_) *room_ -= static_cast<std::size_t>(end - begin);
  }
  return added;
}

void Blocks::add_gap() {
  if (size_ == codes_.size()) flush();
  codes_[size_++] = gap;
  if (room_) room_ = 0;
}

void Blocks::close() {
  add_gap();
  room_.reset();
}

void Blocks::flush() {
  sink_(codes_.data(), size_);
  std::size_t const kept = std::min(overlap_, size_ - 1);
  std::memmove(codes_.data() + 1, codes_.data() + size_ - kept, kept);
  size_ = 1 + kept;
}

Contents read_sequences(support::TextInput& input, Blocks& blocks) { return Parser(input, blocks).run(); }

Contents read_sequences(support::FilePart const& part, Blocks& blocks) {
  if (part.is_empty()) return {};
  char const marker = marker_in(part.head);
  support::TextInput input(support::open_file(part.path), part.bytes);
  Parser parser(input, blocks, part.is_first() || marker == '@' ? '\0' : marker);
  Contents const contents = parser.run();
  if (parser.marker() != marker || (part.ends_within_line && !parser.ended_in_bases())) input.fail("a wrong cut");
  if (marker == '>' && !part.is_last) {
    support::TextInput rest(support::open_file(part.path), support::Bytes{part.bytes.end});
    blocks.take_only_overlap();
    Parser(rest, blocks, marker).run();
  }
  blocks.close();
  return contents;
}

std::optional<std::size_t> find_cut(std::string_view head, std::string_view window) {
  char const marker = marker_in(head);
  if (marker == '>') {
    if (auto const line = support::next_line(window)) return line;
    // A whole chromosome may be one line.
    auto const are_bases = [](char a, char b) {
      return std::isalpha(static_cast<Code>(a)) != 0 && std::isalpha(static_cast<Code>(b)) != 0;
    };
    auto const* const pair = std::adjacent_find(window.begin(), window.end(), are_bases);
    if (pair != window.end()) return static_cast<std::size_t>(pair + 1 - window.begin());
  }
  // Qualities may start with '@' too, but then the next line but one has bases.
  std::array<std::size_t, 3> starts{};
  for (std::size_t at = 0; marker == '@';) {
    auto const next = support::next_line(window.substr(at));
    if (!next) break;
    at += *next;
    if (window[at] == '\r' || window[at] == '\n') continue;
    starts = {starts[1], starts[2], at};
    if (starts[0] != 0 && window[starts[0]] == '@' && window[at] == '+') return starts[0];
  }
  return std::nullopt;
}

} // namespace kmers
