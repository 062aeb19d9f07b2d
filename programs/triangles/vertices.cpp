#include "vertices.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

namespace triangles {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool take_one_of(std::string_view& text, char one, char other) {
  bool const found = !text.empty() && (text[0] == one || text[0] == other);
  if (found) text.remove_prefix(1);
  return found;
}

std::string_view take_digits(std::string_view& text) {
  auto const digits =
      text.substr(0, static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), is_digit) - text.begin()));
  text.remove_prefix(digits.size());
  return digits;
}

bool parses(std::string_view digits, std::uint64_t& value) {
  auto const [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return error == std::errc{} && end == digits.data() + digits.size();
}

[[noreturn]] void refuse_id(std::string_view text, Decimal const& number, Line const& line) {
  auto const shown = support::excerpt(text);
  std::string const as_text = "; to take each vertex as text, give --format names";
  if (text.empty() || is_missing(text))
    line.fail("a vertex is missing in " + support::excerpt(line.text) + "; mend or remove the line");
  if (is_digit(text[0]) && text.find_first_of(" \t,;|") != std::string_view::npos) {
    line.fail("the line mixes separators, or " + shown +
              " has grouped digits or a decimal comma; save plain ids with "
              "one separator, or name that in a first line such as sep=; and give --format names");
  }
  if (!number.is_whole) line.fail(shown + " is not a whole number; put '#' before a line that is no edge" + as_text);
  if (!number.fits) line.fail(shown + " does not fit in 64 bits" + as_text);
  line.fail(shown + " seems rounded, so different ids may have become one; save them with all their digits" + as_text);
}

} // namespace

Decimal::Decimal(std::string_view text) {
  is_negative = !text.empty() && text[0] == '-';
  take_one_of(text, '-', '+');
  is_number = is_whole = fits = is_plain = parses(text, magnitude);
  if (is_number) return;

  std::string digits(take_digits(text));
  is_plain = text.empty();
  auto const fraction = take_one_of(text, '.', '.') ? take_digits(text) : std::string_view();
  digits += fraction;
  char const mark = text.empty() ? '\0' : text[0];
  std::int64_t zeros = 0; // that follow the digits
  bool has_plus = false;
  if (take_one_of(text, 'e', 'E')) {
    has_plus = !text.empty() && text[0] == '+';
    bool const is_down = take_one_of(text, '-', '+') && !has_plus;
    auto const exponent = take_digits(text);
    if (exponent.empty()) return;
    for (char const digit : exponent) zeros = std::min<std::int64_t>(zeros * 10 + (digit - '0'), INT32_MAX);
    if (is_down) zeros = -zeros;
  }
  is_number = text.empty() && !digits.empty();
  if (!is_number) return;

  zeros -= static_cast<std::int64_t>(fraction.size());
  bool const has_unwritten_digits = zeros > 0;
  digits.erase(0, digits.find_first_not_of('0'));
  for (; !digits.empty() && digits.back() == '0'; ++zeros) digits.pop_back();
  // printf keeps six digits and spreadsheets three or more, whatever is lost. R writes 1.2e+07 only if that is exact.
  may_be_rounded = has_plus && has_unwritten_digits && digits.size() >= (mark == 'E' ? 3U : 5U);
  if (digits.empty()) zeros = 1;
  is_whole = zeros >= 0;
  fits = is_whole && zeros < 20 && parses(digits.append(static_cast<std::size_t>(zeros), '0'), magnitude);
}

bool is_missing(std::string_view text) {
  constexpr std::array<std::string_view, 16> marks{"NA",     "N/A",    "NaN",     "nan",   "NULL",  "null",
                                                   "None",   "\\N",    "#N/A",    "#NUM!", "#REF!", "#DIV/0!",
                                                   "#NAME?", "#NULL!", "#VALUE!", "<NA>"};
  return std::find(marks.begin(), marks.end(), text) != marks.end();
}

bool is_word(std::string_view text) {
  auto const is_letter = [](char c) {
    return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_' || (c & 0x80) != 0;
  };
  return std::any_of(text.begin(), text.end(), is_letter) && !is_number(text) && text.back() != ':' &&
         (is_letter(text[0]) || is_digit(text[0]) || text[0] == '@' || text[0] == '/');
}

void Forms::operator+=(Forms const& more) {
  *this = {negative || more.negative, high || more.high, plain || more.plain, thousands || more.thousands};
}

char const* Forms::conflict() const {
  if (negative && high)
    return "negative ids and ids of 2^63 or more do not fit in 64 bits together; give --format names";
  if (plain && thousands) return "beside plain ids, one such as 2.000 may be two or two thousand; save all in one form";
  return nullptr;
}

Vertex id_of(Field const& field, Line const& line, Forms& forms) {
  constexpr Vertex sign_bit = Vertex{1} << 63U;
  Decimal number(field.text);
  number.fits = number.fits && (!number.is_negative || number.magnitude <= sign_bit);
  if (!number.fits || number.may_be_rounded) refuse_id(field.text, number, line);
  bool const has_three_decimals =
      !number.is_plain && field.text.size() > 4 && field.text.substr(field.text.size() - 4) == ".000";
  forms += {number.is_negative && number.magnitude != 0, !number.is_negative && number.magnitude >= sign_bit,
            number.is_plain, has_three_decimals};
  if (char const* const conflict = forms.conflict()) line.fail(conflict);
  return number.is_negative ? -number.magnitude : number.magnitude;
}

Vertex Names::vertex_of(Field const& field, Line const& line) {
  std::string_view name = field.text;
  // Text from web pages and spreadsheets has spaces that do not break, and look like any other.
  constexpr std::string_view hard_space = "\xC2\xA0";
  std::string spaced;
  if (name.find(hard_space) != std::string_view::npos) {
    spaced = name;
    for (std::size_t at = 0; (at = spaced.find(hard_space, at)) != std::string::npos;)
      spaced.replace(at, hard_space.size(), " ");
    name = support::trimmed(spaced);
  }
  if (auto const known = vertices_.find(name); known != vertices_.end()) return known->second;
  if (name.empty()) refuse_id(name, Decimal(name), line);
  if (!takes_any_ && !field.is_quoted &&
      (is_missing(name) || name.find_first_of("#[{(") == 0 || name.find(" #") != std::string_view::npos)) {
    line.fail(support::excerpt(name) + " may be a missing value, a comment or some syntax; remove it, or if it is a "
                                       "vertex put it in quotes or give --format names");
  }
  if (!takes_any_ && name.find('\x1B') != std::string_view::npos)
    line.fail(support::excerpt(name) + " holds a terminal's colour codes; write the file without them");
  return vertices_.emplace(texts_.emplace_back(name), vertices_.size()).first->second;
}

} // namespace triangles
