// Between a register's bits and a floating-point number.
#pragma once

#include "../ptx/kernel.hpp"

#include <cstring>

namespace emulator {

inline double real_in(Word word, Type type) {
  float narrow = 0;
  double wide = 0;
  std::memcpy(&narrow, &word, sizeof narrow);
  std::memcpy(&wide, &word, sizeof wide);
  return type.bits == 32 ? narrow : wide;
}

template <class Real>
Word word_of(Real real, Type type) {
  auto const narrow = static_cast<float>(real);
  auto const wide = static_cast<double>(real);
  Word word = 0;
  std::memcpy(&word, type.bits == 32 ? static_cast<void const*>(&narrow) : &wide,
              static_cast<std::size_t>(type.bits / 8));
  return word;
}

} // namespace emulator
