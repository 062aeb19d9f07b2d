// What the names in a kernel stand for, scope by scope.
#pragma once

#include "../diagnostics.hpp"
#include "module.hpp"

#include <deque>

namespace emulator {

class Names {
public:
  Names(Module const& module, Kernel& kernel) : module_(module), kernel_(kernel) {}

  void open_scope() { scopes_.emplace_back(); }
  void close_scope() { scopes_.pop_back(); }

  void declare_register(Text name, Type type) { scopes_.back().registers[name] = new_register(type.bits); }
  /// `%r<9>` declares %r0 to %r8.
  void declare_registers(Text stem, Type type) { scopes_.back().families[stem] = type; }
  void declare(Text name, Variable const& variable) { scopes_.back().variables[name] = variable; }

  /// Gives a variable its room in the block's shared memory or the thread's local memory.
  Variable placed(Variable variable) {
    if (variable.is_dynamic) return variable;
    Word& top = variable.space == Space::shared ? kernel_.static_shared_bytes : kernel_.local_bytes;
    variable.address = align_up(top, variable.alignment);
    top = variable.address + variable.bytes;
    return variable;
  }

  Variable const* variable(Text name) {
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
      if (auto const found = scope->variables.find(name); found != scope->variables.end()) return &found->second;
    }
    Variable const* const global = module_.variable(name);
    if (global == nullptr || global->space != Space::shared) return global;
    return &(scopes_.front().variables[name] = placed(*global));
  }

  /// The register that holds the operand at the cursor. Constants and addresses get one too.
  Register operand(Cursor& cursor) {
    if (cursor.accept("-")) return constant(-number_in(cursor.take()));
    Text const name = cursor.take();
    if (is_number(name)) return constant(number_in(name));
    if (name == "_") return 0;
    if (name == "WARP_SZ") return constant(32);
    if (Register const found = find_register(name)) return found;
    if (Variable const* const found = variable(name))
      return found->is_dynamic ? dynamic_shared_ : constant(found->address);
    if (name[0] != '%') stop_run("unknown operand ", name, " in ", demangled(kernel_.name));
    Register& special = specials_[name];
    if (special == 0) kernel_.specials.emplace_back(special = new_register(32), name);
    return special;
  }

  int bits_of(Register number) const { return bits_[static_cast<std::size_t>(number)]; }

  /// Once all static shared memory is placed.
  void finish() { kernel_.constants.emplace_back(dynamic_shared_, kernel_.dynamic_shared_start()); }

private:
  struct Scope {
    std::map<Text, Type> families;
    std::map<Text, Register> registers;
    std::map<Text, Variable> variables;
  };

  Register new_register(int bits) {
    bits_.push_back(bits);
    return kernel_.registers++;
  }

  Register constant(Word value) {
    Register& holder = constants_[value];
    if (holder == 0) kernel_.constants.emplace_back(holder = new_register(64), value);
    return holder;
  }

  Register find_register(Text name) {
    Text const stem = name.substr(0, name.find_last_not_of("0123456789") + 1);
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
      if (auto const found = scope->registers.find(name); found != scope->registers.end()) return found->second;
      auto const family = scope->families.find(stem);
      if (family != scope->families.end() && stem != name)
        return scope->registers[name] = new_register(family->second.bits);
    }
    return 0;
  }

  Module const& module_;
  Kernel& kernel_;
  std::deque<Scope> scopes_;
  std::map<Word, Register> constants_;
  std::map<Text, Register> specials_;
  std::vector<int> bits_{64};
  Register dynamic_shared_ = new_register(64);
};

} // namespace emulator
