// Integer arithmetic, comparisons and copies.
#include "warp.hpp"

#include <algorithm>

namespace emulator {
namespace {

/// For integers wider than a register.
void add_with_carry(Step const& step) {
  Instruction const& instruction = step.instruction;
  Type const type = instruction.type;
  step.compute_active([&](unsigned lane) {
    __uint128_t const a = type.zero_extended(step.source(0)[lane]);
    __uint128_t const b = __uint128_t{type.zero_extended(step.source(1)[lane])} +
                          (instruction.adds_carry ? step.warp.carries >> lane & 1 : 0);
    __uint128_t const result = instruction.opcode == Opcode::add ? a + b : a - b;
    if (instruction.sets_carry) {
      step.warp.carries = (step.warp.carries & ~(1U << lane)) | static_cast<Mask>(result >> type.bits & 1) << lane;
    }
    return result;
  });
}

/// `extend` gives a register's value as a signed or an unsigned number of 64 bits.
template <class Wide, class Extend>
void run_with_sign(Step const& step, Extend const& extend) {
  Instruction const& instruction = step.instruction;
  int const bits = instruction.type.bits;
  switch (instruction.opcode) {
  case Opcode::multiply:
  case Opcode::multiply_add: {
    Word const adds = instruction.opcode == Opcode::multiply_add ? ~Word{0} : 0;
    if (instruction.high && bits == 64) {
      return step.compute(
          [=](Word a, Word b, Word c) { return static_cast<Word>(Wide{extend(a)} * extend(b) >> 64) + (c & adds); });
    }
    int const shift = instruction.high ? bits : 0;
    return step.compute([=](Word a, Word b, Word c) {
      return (static_cast<Word>(extend(a)) * static_cast<Word>(extend(b)) >> shift) + (c & adds);
    });
  }
  case Opcode::divide:
  case Opcode::remainder:
    return step.compute_active([&](unsigned lane) {
      auto const a = extend(step.source(0)[lane]);
      auto const b = extend(step.source(1)[lane]);
      if (b == 0) step.fail("division by zero");
      return instruction.opcode == Opcode::divide ? a / b : a % b;
    });
  case Opcode::minimum: return step.compute([=](Word a, Word b, Word) { return std::min(extend(a), extend(b)); });
  case Opcode::maximum: return step.compute([=](Word a, Word b, Word) { return std::max(extend(a), extend(b)); });
  default: {
    Word const outcomes = instruction.outcomes;
    return step.compute([=](Word a, Word b, Word) {
      return (outcomes & (extend(a) < extend(b)    ? Word{less}
                          : extend(a) == extend(b) ? Word{equal}
                                                   : Word{greater})) != 0;
    });
  }
  }
}

} // namespace

void run_integers(Step const& step) {
  Instruction const& instruction = step.instruction;
  Type const type = instruction.type;
  if (instruction.sets_carry || instruction.adds_carry) return add_with_carry(step);
  switch (instruction.opcode) {
  case Opcode::move: return step.write(step.source(0));
  case Opcode::add: return step.compute([](Word a, Word b, Word) { return a + b; });
  case Opcode::subtract: return step.compute([](Word a, Word b, Word) { return a - b; });
  case Opcode::negate: return step.compute([](Word a, Word, Word) { return -a; });
  case Opcode::absolute: return step.compute([=](Word a, Word, Word) { return type.sign_extended(a) < 0 ? -a : a; });
  case Opcode::select: return step.compute([](Word a, Word b, Word c) { return (c & 1) != 0 ? a : b; });
  case Opcode::convert:
    return step.compute(
        [type, from = instruction.source_type](Word a, Word, Word) { return type.extended(from.extended(a)); });
  default:
    if (type.is_signed()) return run_with_sign<__int128_t>(step, [=](Word word) { return type.sign_extended(word); });
    return run_with_sign<__uint128_t>(step, [=](Word word) { return type.zero_extended(word); });
  }
}

} // namespace emulator
