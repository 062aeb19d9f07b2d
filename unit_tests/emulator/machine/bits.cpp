// Logic, shifts and bit fields.
#include "warp.hpp"

#include <algorithm>

namespace emulator {
namespace {

constexpr Word low_32 = 0xffffffff;

Word lowest_bits(Word count) { return count >= 64 ? ~Word{0} : (Word{1} << count) - 1; }
Word shifted_left(Word word, Word by) { return by < 64 ? word << (by & 63) : 0; }
Word shifted_right(Word word, Word by) { return by < 64 ? word >> (by & 63) : 0; }
Word joined(Word low, Word high) { return high << 32 | (low & low_32); }

Word permuted(Word bytes, Word selectors) {
  Word result = 0;
  for (Word i = 0; i < 4; ++i) {
    Word const selector = selectors >> 4 * i;
    Word const byte = bytes >> 8 * (selector & 7) & 255;
    result |= ((selector & 8) != 0 ? (byte >> 7) * 255 : byte) << 8 * i;
  }
  return result;
}

Word extracted(Type type, Word word, Word first, Word length) {
  auto const bits = static_cast<Word>(type.bits);
  Word const field = lowest_bits(std::min(length, bits - std::min(first, bits)));
  bool const negative = type.is_signed() && length != 0 && (word >> std::min(first + length - 1, bits - 1) & 1) != 0;
  return (shifted_right(word, first) & field) | (negative ? ~field : 0);
}

Word reversed(Word word, int bits) {
  Word result = 0;
  for (int i = 0; i < bits; ++i) result = result << 1 | (word >> i & 1);
  return result;
}

int significant_bits(Word word) { return word == 0 ? 0 : 64 - __builtin_clzll(word); }

void pack(Step const& step) {
  std::size_t const parts = step.instruction.source_count;
  Word const width = static_cast<Word>(step.instruction.type.bits) / parts;
  step.compute_active([&](unsigned lane) {
    Word whole = 0;
    for (std::size_t i = 0; i < parts; ++i) whole |= (step.source(i)[lane] & lowest_bits(width)) << width * i;
    return whole;
  });
}

void unpack(Step const& step) {
  std::size_t const parts = step.instruction.result_count;
  Word const width = static_cast<Word>(step.instruction.type.bits) / parts;
  for (std::size_t i = 0; i < parts; ++i) step.compute([=](Word a, Word, Word) { return a >> width * i; }, i);
}

} // namespace

void run_bits(Step const& step) {
  Instruction const& instruction = step.instruction;
  Type const type = instruction.type;
  switch (instruction.opcode) {
  case Opcode::bit_and: return step.compute([](Word a, Word b, Word) { return a & b; });
  case Opcode::bit_or: return step.compute([](Word a, Word b, Word) { return a | b; });
  case Opcode::bit_xor: return step.compute([](Word a, Word b, Word) { return a ^ b; });
  case Opcode::bit_not: return step.compute([](Word a, Word, Word) { return ~a; });
  case Opcode::shift_left: return step.compute([](Word a, Word b, Word) { return shifted_left(a, b & low_32); });
  case Opcode::shift_right:
    if (type.is_signed()) {
      return step.compute(
          [=](Word a, Word b, Word) { return type.sign_extended(a) >> std::min<Word>(b & low_32, 63); });
    }
    return step.compute([=](Word a, Word b, Word) { return shifted_right(type.zero_extended(a), b & low_32); });
  case Opcode::funnel_shift:
    return step.compute(
        [counted = instruction.clamps ? low_32 : 31, leftward = instruction.leftward](Word a, Word b, Word c) {
          Word const by = std::min<Word>(c & counted, 32);
          return joined(a, b) >> (leftward ? 32 - by : by);
        });
  case Opcode::shift_left_add:
    return step.compute([](Word a, Word b, Word c) { return shifted_left(a, b & low_32) + c; });
  case Opcode::shift_right_add:
    return step.compute([](Word a, Word b, Word c) { return shifted_right(a & low_32, b & low_32) + c; });
  case Opcode::permute_bytes: return step.compute([](Word a, Word b, Word c) { return permuted(joined(a, b), c); });
  case Opcode::extract_field:
    return step.compute([=](Word a, Word b, Word c) { return extracted(type, a, b & 255, c & 255); });
  case Opcode::insert_field:
    return step.compute_active([&](unsigned lane) {
      Word const first = step.source(2)[lane] & 255;
      Word const field = shifted_left(lowest_bits(step.source(3)[lane] & 255), first);
      return (step.source(1)[lane] & ~field) | (shifted_left(step.source(0)[lane], first) & field);
    });
  case Opcode::find_highest:
    return step.compute([&](Word a, Word, Word) {
      int const length = significant_bits(type.zero_extended(type.is_signed() && type.sign_extended(a) < 0 ? ~a : a));
      return instruction.gives_shift && length != 0 ? type.bits - length : length - 1;
    });
  case Opcode::reverse_bits: return step.compute([=](Word a, Word, Word) { return reversed(a, type.bits); });
  case Opcode::leading_zeros:
    return step.compute([=](Word a, Word, Word) { return type.bits - significant_bits(type.zero_extended(a)); });
  case Opcode::count_bits:
    return step.compute([=](Word a, Word, Word) { return __builtin_popcountll(type.zero_extended(a)); });
  case Opcode::pack: return pack(step);
  default: return unpack(step);
  }
}

} // namespace emulator
