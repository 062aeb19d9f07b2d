// Floating-point arithmetic and conversions. Approximate instructions are exact here.
#include "reals.hpp"

#include "warp.hpp"

#include <algorithm>
#include <cmath>

namespace emulator {
namespace {

double rounded(double real, Form form) {
  switch (form) {
  case Form::toward_zero: return std::trunc(real);
  case Form::to_nearest: return std::nearbyint(real);
  case Form::downward: return std::floor(real);
  case Form::upward: return std::ceil(real);
  default: return real;
  }
}

Word converted(Instruction const& instruction, Word word) {
  Type const to = instruction.type;
  Type const from = instruction.source_type;
  if (!from.is_real())
    return from.is_signed() ? word_of(from.sign_extended(word), to) : word_of(from.zero_extended(word), to);
  long double const real = rounded(real_in(word, from), instruction.form);
  if (to.is_real()) return word_of(real, to);
  if (std::isnan(real)) return 0;
  if (!to.is_signed()) return static_cast<Word>(std::clamp<long double>(real, 0, to.ones()));
  long double const greatest = to.ones() >> 1;
  return static_cast<Word>(static_cast<std::int64_t>(std::clamp(real, -greatest - 1, greatest)));
}

double calculated(Instruction const& instruction, double a, double b, double c) {
  switch (instruction.opcode) {
  case Opcode::add: return a + b;
  case Opcode::subtract: return a - b;
  case Opcode::multiply: return a * b;
  case Opcode::multiply_add:
    if (instruction.type.bits == 64) return std::fma(a, b, c);
    return std::fma(static_cast<float>(a), static_cast<float>(b), static_cast<float>(c));
  case Opcode::divide: return a / b;
  case Opcode::absolute: return std::fabs(a);
  case Opcode::negate: return -a;
  case Opcode::minimum: return std::fmin(a, b);
  case Opcode::maximum: return std::fmax(a, b);
  case Opcode::reciprocal: return 1 / a;
  default: return std::sqrt(a);
  }
}

} // namespace

void run_reals(Step const& step) {
  Instruction const& instruction = step.instruction;
  step.compute_active([&](unsigned lane) -> Word {
    if (instruction.opcode == Opcode::convert) return converted(instruction, step.source(0)[lane]);
    double const a = real_in(step.source(0)[lane], instruction.type);
    double const b = real_in(step.source(1)[lane], instruction.type);
    if (instruction.opcode == Opcode::compare) {
      return (instruction.outcomes & (a < b ? less : a == b ? equal : a > b ? greater : unordered)) != 0 ? 1 : 0;
    }
    return word_of(calculated(instruction, a, b, real_in(step.source(2)[lane], instruction.type)), instruction.type);
  });
}

} // namespace emulator
