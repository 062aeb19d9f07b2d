#include "load_store.hpp"

#include "memory.hpp"
#include "reals.hpp"

#include <cstring>

namespace emulator {
namespace {

template <class Element>
class Access {
public:
  Access(Step const& step, BlockMemory& block) : step_(step), instruction_(step.instruction), block_(block) {}

  void load() const {
    Type const type = instruction_.type;
    Lanes const& addresses = step_.warp.registers[instruction_.address];
    unsigned const first = static_cast<unsigned>(__builtin_ctz(step_.active));
    Word differing = 0;
    for (Word const address : addresses) differing |= address ^ addresses[first];
    if (differing == 0 && instruction_.space == Space::parameter) {
      char const* const bytes = locate(first);
      for (std::size_t i = 0; i < instruction_.elements; ++i) {
        step_.compute([value = type.extended(read(bytes, i))](Word, Word, Word) { return value; }, i);
      }
      return;
    }
    for_each_lane(step_.active, [&](unsigned lane) {
      char const* const bytes = locate(lane);
      for (std::size_t i = 0; i < instruction_.elements; ++i) {
        step_.warp.registers[instruction_.results[i]][lane] = type.extended(read(bytes, i));
      }
    });
  }

  void store() const {
    for_each_lane(step_.active, [&](unsigned lane) {
      char* const bytes = locate(lane);
      for (std::size_t i = 0; i < instruction_.elements; ++i) write(bytes, i, step_.source(i)[lane]);
    });
  }

  void update(unsigned lane_order) const {
    Lanes old{};
    for (unsigned turn = 0; turn < warp_size; ++turn) {
      unsigned const lane = turn ^ lane_order;
      if ((step_.active >> lane & 1) == 0) continue;
      char* const bytes = locate(lane);
      old[lane] = read(bytes, 0);
      write(bytes, 0, updated(old[lane], static_cast<Element>(step_.source(0)[lane]), step_.source(1)[lane]));
    }
    step_.write(old);
  }

private:
  static Word read(char const* bytes, std::size_t i) {
    Element element = 0;
    std::memcpy(&element, bytes + i * sizeof element, sizeof element);
    return element;
  }

  static void write(char* bytes, std::size_t i, Word word) {
    auto const element = static_cast<Element>(word);
    std::memcpy(bytes + i * sizeof element, &element, sizeof element);
  }

  Word updated(Word old, Word operand, Word replacement) const {
    Type const type = instruction_.type;
    bool const is_less = type.is_signed() ? type.sign_extended(operand) < type.sign_extended(old) : operand < old;
    switch (instruction_.form) {
    case Form::add: return type.is_real() ? word_of(real_in(old, type) + real_in(operand, type), type) : old + operand;
    case Form::increment: return old >= operand ? 0 : old + 1;
    case Form::minimum: return is_less ? operand : old;
    case Form::maximum: return is_less ? old : operand;
    case Form::bit_and: return old & operand;
    case Form::bit_or: return old | operand;
    case Form::bit_xor: return old ^ operand;
    case Form::exchange: return operand;
    default: return old == operand ? replacement : old;
    }
  }

  [[gnu::always_inline]] char* locate(unsigned lane) const {
    Word const bytes = sizeof(Element) * instruction_.elements;
    Word address = step_.warp.registers[instruction_.address][lane] + static_cast<Word>(instruction_.offset);
    Space space = instruction_.space;
    if (instruction_.short_address || space == Space::shared) address %= Memory::window_bytes;
    if (space == Space::generic) {
      space = memory_.space_of(address);
      address -= memory_.window_of(space);
    }
    if ((address & (bytes - 1)) != 0) step_.fail("a misaligned address");
    if (block_.meter != nullptr) block_.meter->note(space, address, bytes);
    auto const within = [&](Word size, char const* finding) {
      if (address >= size || address + bytes > size) step_.fail(finding);
      return address;
    };
    switch (space) {
    case Space::shared:
      within(block_.shared.size(), "an overrun of shared memory");
      if (block_.races != nullptr) block_.races->check(step_, lane, address, bytes);
      return &block_.shared[address];
    case Space::parameter: return &block_.parameters[within(block_.parameters.size(), "an overrun of the parameters")];
    case Space::local:
      return &block_.local[(step_.warp.first_thread + lane) * step_.kernel.local_bytes +
                           within(step_.kernel.local_bytes, "an overrun of local memory")];
    default:
      if (memory_.is_device(address)) {
        char* const found = memory_.find(address, bytes);
        if (found == nullptr) step_.fail("an overrun of device memory, or a use after free");
        if (!memory_.is_within_reach(address)) step_.fail("a kernel touches the memory of another GPU");
        return found;
      }
      if (!memory_.is_pinned(address, bytes)) step_.fail("a kernel touches pageable host memory, or a null pointer");
      return pointer_to(address);
    }
  }

  Step const& step_;
  Instruction const& instruction_;
  BlockMemory& block_;
  Memory const& memory_ = memory();
};

template <class Element>
void access(Step const& step, BlockMemory& block, unsigned lane_order) {
  Access<Element> const lanes(step, block);
  if (step.instruction.opcode == Opcode::load) return lanes.load();
  if (step.instruction.opcode == Opcode::store) return lanes.store();
  lanes.update(lane_order);
}

} // namespace

void run_load_store(Step const& step, BlockMemory& block, unsigned lane_order) {
  Instruction const& instruction = step.instruction;
  if (instruction.opcode == Opcode::convert_address) {
    if (instruction.space == Space::parameter) step.fail("unsupported PTX");
    Word const window = memory().window_of(instruction.space);
    return step.compute([shift = instruction.to_space ? -window : window](Word a, Word, Word) { return a + shift; });
  }
  if (instruction.opcode == Opcode::is_in_space) {
    return step.compute([&](Word a, Word, Word) { return memory().space_of(a) == instruction.space; });
  }
  switch (instruction.type.bits) {
  case 8: return access<std::uint8_t>(step, block, lane_order);
  case 16: return access<std::uint16_t>(step, block, lane_order);
  case 32: return access<std::uint32_t>(step, block, lane_order);
  default: return access<std::uint64_t>(step, block, lane_order);
  }
}

} // namespace emulator
