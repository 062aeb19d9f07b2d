#include "tokens.hpp"

#include <algorithm>
#include <cctype>
#include <cstdlib>

namespace emulator {
namespace {

bool is_in_word(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || Text("_$%.").find(letter) != Text::npos;
}

std::size_t length_through(Text text, Text closer, std::size_t from) {
  std::size_t const found = text.find(closer, from);
  return found == Text::npos ? text.size() : found + closer.size();
}

} // namespace

std::vector<Text> tokenize(Text text) {
  std::vector<Text> tokens;
  while (!text.empty()) {
    std::size_t length = 1;
    if (text.substr(0, 2) == "//" || text.substr(0, 5) == ".loc\t" || text.substr(0, 5) == ".loc ") {
      length = length_through(text, "\n", 0);
    } else if (text.substr(0, 2) == "/*") {
      length = length_through(text, "*/", 2);
    } else if (text[0] > ' ') {
      if (text[0] == '"') length = length_through(text, "\"", 1);
      if (is_in_word(text[0]))
        length = static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_in_word) - text.begin());
      tokens.push_back(text.substr(0, length));
    }
    text.remove_prefix(length);
  }
  tokens.emplace_back(";");
  return tokens;
}

Type type_named(Text name) {
  if (name == "pred") return {1, 'p'};
  if (name.empty() || Text("usbf").find(name[0]) == Text::npos) return {};
  for (int const bits : {8, 16, 32, 64}) {
    if (name.substr(1) == std::to_string(bits)) return {bits, name[0]};
  }
  return {};
}

bool is_number(Text token) { return token[0] >= '0' && token[0] <= '9'; }

Word number_in(Text token) {
  std::string const digits(token);
  bool const is_real = digits.size() > 2 && digits[0] == '0' && Text("fFdD").find(digits[1]) != Text::npos;
  return is_real ? std::strtoull(digits.c_str() + 2, nullptr, 16) : std::strtoull(digits.c_str(), nullptr, 0);
}

bool Cursor::accept(Text token) {
  bool const found = peek() == token;
  if (found) take();
  return found;
}

void Cursor::skip_to(Text token) {
  while (peek() != token) take();
}

void Cursor::skip_brackets() {
  Text const opener = take();
  Text const closer = opener == "(" ? ")" : "}";
  for (int depth = 1; depth != 0;) {
    Text const token = take();
    depth += token == opener ? 1 : token == closer ? -1 : 0;
  }
}

} // namespace emulator
