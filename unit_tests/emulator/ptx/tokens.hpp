// The words and punctuation of PTX, and a place among them.
#pragma once

#include "kernel.hpp"

namespace emulator {

/// Views into `text`, without its comments, and a last ";".
std::vector<Text> tokenize(Text text);

/// The type that a name such as "u32" stands for; of 0 bits if it is none.
Type type_named(Text name);

bool is_number(Text token);

/// An integer, or the bits of a real such as 0f3F800000.
Word number_in(Text token);

class Cursor {
public:
  Cursor() = default;
  explicit Cursor(Text const* token) : token_(token) {}

  explicit operator bool() const { return token_ != nullptr; }
  Text peek(int ahead = 0) const { return token_[ahead]; }
  Text take() { return *token_++; }

  /// Takes the next token if it is this one.
  bool accept(Text token);
  void skip_to(Text token);
  /// From an opening bracket to just past its partner.
  void skip_brackets();

private:
  Text const* token_ = nullptr;
};

} // namespace emulator
