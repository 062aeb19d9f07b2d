#include "header.hpp"

#include <algorithm>
#include <cctype>
#include <initializer_list>
#include <utility>

namespace triangles {
namespace {

using Words = std::initializer_list<std::string_view>;

bool is_among(std::string_view word, Words words) { return std::find(words.begin(), words.end(), word) != words.end(); }

std::string letters_and_digits(std::string_view label) {
  std::string word = lower_case(label);
  word.erase(std::remove_if(word.begin(), word.end(), [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; }),
             word.end());
  return word;
}

/// "FromNodeId" is "from".
std::string role_of(std::string_view label) {
  std::string word = letters_and_digits(label);
  for (std::string_view const affix : {"id", "name", "node", "vertex"}) {
    if (word.size() > affix.size() && word.compare(word.size() - affix.size(), affix.size(), affix) == 0)
      word.resize(word.size() - affix.size());
    if (word.size() > affix.size() + 1 && word.compare(0, affix.size(), affix) == 0) word.erase(0, affix.size());
  }
  return word;
}

bool is_source(std::string_view role) { return is_among(role, {"source", "src", "from", "origin"}); }
bool is_target(std::string_view role) { return is_among(role, {"target", "tgt", "to", "dst", "dest", "destination"}); }

/// The two columns whose words match, if no others do.
template <class Match>
std::optional<Columns> only_pair(Fields const& header, std::string (*word_of)(std::string_view), Match const& match) {
  constexpr std::size_t widest_header = 1000;
  if (header.size() > widest_header) return std::nullopt;
  std::vector<std::string> words;
  for (Field const& field : header) words.push_back(word_of(field.text));
  std::optional<Columns> found;
  for (std::size_t i = 0; i < words.size(); ++i) {
    for (std::size_t j = 0; j < words.size(); ++j) {
      if (i == j || !match(words[i], words[j])) continue;
      if (found) return std::nullopt;
      found = Columns{i, j};
    }
  }
  return found;
}

} // namespace

std::optional<Columns> named_ends(Fields const& header) {
  return only_pair(header, role_of,
                   [](std::string_view from, std::string_view to) { return is_source(from) && is_target(to); });
}

std::optional<Columns> paired_names(Fields const& header) {
  return only_pair(header, letters_and_digits, [](std::string_view from, std::string_view to) {
    using Pair = std::pair<std::string_view, std::string_view>;
    for (Pair const& pair : {Pair{"u", "v"}, Pair{"i", "j"}, Pair{"row", "col"}, Pair{"row", "column"},
                             Pair{"tail", "head"}, Pair{"startid", "endid"}, Pair{"startnode", "endnode"}}) {
      if (pair == Pair{from, to}) return true;
    }
    if (from.size() < 2 || from.substr(0, from.size() - 1) != to.substr(0, from.size() - 1) || from.size() != to.size())
      return false;
    // With node0, node1 and node2 there are two such pairs, and so none.
    return !names_an_attribute(from.substr(0, from.size() - 1)) && !is_number(from) && to.back() == from.back() + 1 &&
           (from.back() == '0' || from.back() == '1' || from.back() == 'a');
  });
}

std::optional<Columns> columns_called(Fields const& header, std::vector<std::string> const& names) {
  return only_pair(header, lower_case,
                   [first = lower_case(names[0]), second = lower_case(names[1])](
                       std::string_view from, std::string_view to) { return from == first && to == second; });
}

bool names_an_end(std::string_view label) { return is_source(role_of(label)) || is_target(role_of(label)); }

bool names_an_index(std::string_view label) {
  return is_among(letters_and_digits(label),
                  {"", "id", "index", "idx", "no", "nr", "row", "rowid", "edge", "edgeid", "unnamed0"});
}

bool names_an_attribute(std::string_view label) {
  return is_among(letters_and_digits(label),
                  {"weight", "w", "value", "score", "count", "cost", "length", "distance", "capacity", "rating", "sign",
                   "degree", "time", "timestamp", "date", "year", "label", "type"});
}

} // namespace triangles
