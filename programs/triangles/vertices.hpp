// From the text of a field to a vertex: a whole number, exactly, or a name.
#pragma once

#include "lines.hpp"

#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <string_view>
#include <unordered_map>

namespace triangles {

using Vertex = std::uint64_t;
using TakeEdge = std::function<void(Vertex, Vertex)>;

/// A text such as 12, -0.5 or 1e+05.
struct Decimal {
  explicit Decimal(std::string_view text);

  bool is_zero() const { return fits && magnitude == 0; }

  bool is_number = false;
  bool is_whole = false;
  bool fits = false; ///< Whole, and of 64 bits.
  bool is_negative = false;
  bool is_plain = false;       ///< Without a point or an exponent.
  bool may_be_rounded = false; ///< Like 1.23457E+11.
  std::uint64_t magnitude = 0;
};

inline bool is_number(std::string_view text) { return Decimal(text).is_number; }

/// How spreadsheets, R, Python and databases write that a value is missing.
bool is_missing(std::string_view text);

/// Whether a text is surely a name, and no number in some notation or piece of some syntax.
bool is_word(std::string_view text);

/// The forms of the ids so far. Some cannot stand in one file.
struct Forms {
  bool negative = false;
  bool high = false; ///< 2^63 or more.
  bool plain = false;
  bool thousands = false; ///< Like 2.000, which in much of the world is two thousand.

  void operator+=(Forms const& more);
  /// Null if there is none.
  char const* conflict() const;
};

/// Throws unless the field is a whole number that fits among the others.
Vertex id_of(Field const& field, Line const& line, Forms& forms);

/// Numbers names as they come.
class Names {
public:
  /// Unless `takes_any`, text that is more likely a fault than a name is refused.
  explicit Names(bool takes_any) : takes_any_(takes_any) {}

  Vertex vertex_of(Field const& field, Line const& line);
  bool has(std::string_view name) const { return vertices_.count(name) != 0; }

private:
  bool takes_any_;
  std::deque<std::string> texts_;
  std::unordered_map<std::string_view, Vertex> vertices_;
};

} // namespace triangles
