// libFuzzer's entry to both parsers: `scripts/test fuzz`. They may refuse an input, but only by an error.
#include <kmers/sequence_reader.hpp>
#include <triangles/edge_reader.hpp>

#include <algorithm>
#include <cstdlib>
#include <stdexcept>

namespace {

/// What the parser produced, or nothing if it refused.
template <class Parse>
std::optional<std::vector<std::uint64_t>> outcome(std::string text, std::size_t piece_bytes, Parse const& parse) {
  std::vector<std::uint64_t> items;
  try {
    support::TextInput input(fmemopen(text.data(), text.size(), "rb"), piece_bytes);
    parse(input, items);
  } catch (std::runtime_error const&) {
    return std::nullopt;
  }
  return items;
}

void parse_sequences(support::TextInput& input, std::vector<std::uint64_t>& items) {
  kmers::Blocks blocks(5, 16, [&](kmers::Code const* codes, std::size_t size) {
    if (std::any_of(codes, codes + size, [](kmers::Code code) { return code > kmers::gap; })) std::abort();
    items.insert(items.end(), codes, codes + size);
  });
  kmers::read_sequences(input, blocks);
  blocks.flush();
}

void parse_edges(support::TextInput& input, std::vector<std::uint64_t>& items) {
  triangles::read_edges(input, [&](std::uint64_t from, std::uint64_t to) { items.insert(items.end(), {from, to}); });
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(char const* data, std::size_t size) { // NOLINT(readability-identifier-naming)
  if (size == 0) return 0;
  std::string const text(data, size);
  // Text saved on Windows must mean the same.
  std::string windows = "\xEF\xBB\xBF";
  for (char const letter : text) windows += letter == '\n' ? " \r\n\r\n" : std::string(1, letter);
  for (auto const parse : {parse_sequences, parse_edges}) {
    outcome(text, 16, parse); // with many lines in pieces
    auto const plain = outcome(text, 4096, parse);
    if (plain && text[0] != '\x1f' && outcome(windows, 4096, parse) != plain) std::abort();
  }
  return 0;
}
