// Renumbers the registers. One that lives within a straight run of code gives its number back after its last use.
#include "assemble.hpp"

namespace emulator {
namespace {

struct Life {
  std::size_t run = 0; ///< That of its first use; 0 before it.
  std::size_t last_use = 0;
  bool is_brief = false;
  Register number = 0;
};

/// Calls `use(register, is_written)`, for what is read first.
template <class Use>
void for_each_register(Instruction& instruction, Use const& use) {
  for (Register* const read : {&instruction.guard, &instruction.address}) use(*read, false);
  for (Register& read : instruction.sources) use(read, false);
  for (Register& written : instruction.results) use(written, true);
}

std::vector<Life> lives_in(Kernel& kernel) {
  std::vector<bool> starts_run(kernel.code.size() + 1);
  for (std::size_t i = 0; i < kernel.code.size(); ++i) {
    if (kernel.code[i].opcode != Opcode::branch) continue;
    starts_run[i + 1] = true;
    starts_run[static_cast<std::size_t>(kernel.code[i].target)] = true;
  }
  std::vector<Life> lives(static_cast<std::size_t>(kernel.registers));
  for (std::size_t i = 0, run = 1; i < kernel.code.size(); ++i) {
    run += starts_run[i] ? 1U : 0U;
    bool const is_guarded = kernel.code[i].guard != 0;
    for_each_register(kernel.code[i], [&](Register old, bool is_written) {
      Life& life = lives[static_cast<std::size_t>(old)];
      if (life.run == 0) life = {run, i, is_written && !is_guarded};
      life.is_brief &= life.run == run;
      life.last_use = i;
    });
  }
  return lives;
}

} // namespace

void share_registers(Kernel& kernel) {
  std::vector<Life> lives = lives_in(kernel);
  std::vector<Register> idle;
  kernel.registers = 1;
  auto const renumber = [&](Register& number, bool /*is_written*/ = false) {
    if (number == 0) return;
    Life& life = lives[static_cast<std::size_t>(number)];
    if (life.number == 0 && life.is_brief && !idle.empty()) {
      life.number = idle.back();
      idle.pop_back();
    }
    if (life.number == 0) life.number = kernel.registers++;
    number = life.number;
  };
  for (std::size_t i = 0; i < kernel.code.size(); ++i) {
    Instruction old = kernel.code[i];
    for_each_register(kernel.code[i], renumber);
    for_each_register(old, [&](Register number, bool /*is_written*/) {
      Life& life = lives[static_cast<std::size_t>(number)];
      if (number != 0 && life.last_use == i && std::exchange(life.is_brief, false)) idle.push_back(life.number);
    });
  }
  for (auto& constant : kernel.constants) renumber(constant.first);
  for (auto& special : kernel.specials) renumber(special.first);
}

} // namespace emulator
