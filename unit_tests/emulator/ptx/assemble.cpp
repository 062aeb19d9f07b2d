#include "assemble.hpp"

#include "names.hpp"

namespace emulator {
namespace {

/// Calls `use(variable)` for each declaration in a function's list of parameters or results.
template <class Use>
void for_each_parameter(Cursor list, Use const& use) {
  if (!list) return;
  for (list.take(); list.accept(".param"); list.accept(",")) use(read_variable(list, Space::parameter));
}

class Assembler {
public:
  Assembler(Module const& module, Kernel& kernel) : module_(module), kernel_(kernel), names_(module, kernel) {}

  void read_entry(Function entry) {
    names_.open_scope();
    for_each_parameter(entry.parameters, [&](Variable parameter) {
      parameter.address = align_up(kernel_.parameter_bytes, parameter.alignment);
      kernel_.parameter_bytes = parameter.address + parameter.bytes;
      kernel_.parameters.push_back({parameter.address, parameter.bytes});
      names_.declare(parameter.name, parameter);
    });
    for (Cursor header = entry.parameters; header && header.peek() != "{";) {
      if (header.take() == ".maxntid") kernel_.thread_bound = static_cast<unsigned>(number_in(header.take()));
    }
    read_function(entry.body);
    kernel_.code.emplace_back().opcode = Opcode::exit;
    names_.finish();
  }

private:
  /// Branches whose labels are not yet known.
  using Jumps = std::vector<std::pair<std::size_t, Text>>;
  static constexpr Text end_of_function = "ret";

  int here() const { return static_cast<int>(kernel_.code.size()); }

  void read_function(Cursor body) {
    for (auto const& [branch, label] : read_block(body)) {
      if (label != end_of_function) stop_run("no label ", label, " in ", demangled(kernel_.name));
      kernel_.code[branch].target = here();
    }
  }

  /// Returns the jumps that leave the block.
  Jumps read_block(Cursor& cursor) {
    names_.open_scope();
    std::map<Text, int> labels;
    Jumps jumps;
    for (cursor.take(); !cursor.accept("}");) {
      if (cursor.peek() == "{") {
        Jumps const inner = read_block(cursor);
        jumps.insert(jumps.end(), inner.begin(), inner.end());
      } else if (cursor.peek(1) == ":") {
        labels[cursor.take()] = here();
        cursor.take();
      } else if (cursor.peek()[0] == '.') {
        read_declaration(cursor);
      } else if (!cursor.accept(";")) {
        read_instruction(cursor, jumps);
      }
    }
    names_.close_scope();
    Jumps leaving;
    for (auto const& [branch, label] : jumps) {
      if (labels.count(label) == 0)
        leaving.emplace_back(branch, label);
      else
        kernel_.code[branch].target = labels[label];
    }
    return leaving;
  }

  void read_declaration(Cursor& cursor) {
    Text const keyword = cursor.take();
    if (keyword.substr(0, 4) == ".reg") {
      Type const type = type_named(keyword == ".reg" ? cursor.take().substr(1) : keyword.substr(5));
      do {
        Text const name = cursor.take();
        if (cursor.peek() == "<")
          names_.declare_registers(name, type);
        else
          names_.declare_register(name, type);
      } while (cursor.accept(","));
    } else if (keyword != ".pragma") {
      // The arguments of a call live in local memory.
      Variable const variable =
          names_.placed(read_variable(cursor, keyword == ".shared" ? Space::shared : Space::local));
      names_.declare(variable.name, variable);
    }
    cursor.skip_to(";");
  }

  void read_instruction(Cursor& cursor, Jumps& jumps) {
    Instruction instruction;
    Cursor end = cursor;
    end.skip_to(";");
    instruction.text = {cursor.peek().data(), static_cast<std::size_t>(end.peek().data() - cursor.peek().data())};
    if (cursor.accept("@")) {
      instruction.guard_negated = cursor.accept("!");
      instruction.guard = names_.operand(cursor);
    }
    Text const mnemonic = cursor.take();
    Text const name = mnemonic.substr(0, mnemonic.find('.'));
    if (!decode(mnemonic, instruction)) refuse(instruction);
    if (name == "call") return inline_call(cursor, instruction);
    if (name == "bra" || name == "ret") {
      instruction.opcode = Opcode::branch;
      jumps.emplace_back(kernel_.code.size(), name == "ret" ? end_of_function : cursor.take());
    } else {
      Opcode const opcode = instruction.opcode;
      bool const has_result = name != "red" && opcode != Opcode::store && opcode != Opcode::warp_barrier &&
                              opcode != Opcode::nothing &&
                              (opcode != Opcode::barrier || instruction.form != Form::none);
      for (bool is_result = has_result; cursor.peek() != ";"; is_result = false)
        read_operand(cursor, is_result, instruction);
    }
    if (instruction.opcode == Opcode::move && instruction.source_count + instruction.result_count > 2) {
      instruction.unit = Unit::bits;
      instruction.opcode = instruction.source_count > 1 ? Opcode::pack : Opcode::unpack;
    }
    bool const waits_for_some =
        instruction.opcode == Opcode::barrier && instruction.source_count != 1 + instruction.result_count;
    if (waits_for_some || (instruction.opcode == Opcode::compare && instruction.result_count != 1)) refuse(instruction);
    kernel_.code.push_back(instruction);
  }

  void read_operand(Cursor& cursor, bool is_result, Instruction& instruction) {
    if (cursor.accept("[")) {
      read_address(cursor, instruction);
    } else {
      bool const is_vector = cursor.accept("{");
      do {
        std::size_t& count = is_result ? instruction.result_count : instruction.source_count;
        if (count == instruction.sources.size()) refuse(instruction);
        if (cursor.accept("!")) instruction.negated |= static_cast<std::uint8_t>(1U << count);
        (is_result ? instruction.results : instruction.sources)[count++] = names_.operand(cursor);
      } while (cursor.accept(is_vector ? "," : "|"));
      if (is_vector) cursor.take();
    }
    if (!cursor.accept(",") && cursor.peek() != ";") refuse(instruction);
  }

  void read_address(Cursor& cursor, Instruction& instruction) {
    Variable const* const variable = names_.variable(cursor.peek());
    if (variable != nullptr && (instruction.space == Space::parameter || instruction.space == Space::generic)) {
      instruction.space = variable->space;
    }
    instruction.address = names_.operand(cursor);
    instruction.short_address = names_.bits_of(instruction.address) == 32;
    cursor.accept("+");
    bool const negative = cursor.accept("-");
    if (cursor.peek() != "]")
      instruction.offset = static_cast<std::int64_t>(number_in(cursor.take())) * (negative ? -1 : 1);
    cursor.take();
  }

  void inline_call(Cursor& cursor, Instruction instruction) {
    std::vector<Variable> arguments;
    Text callee;
    for (; cursor.peek() != ";"; cursor.accept(",")) {
      if (!cursor.accept("(")) {
        callee = cursor.take();
        continue;
      }
      for (; !cursor.accept(")"); cursor.accept(",")) arguments.push_back(*names_.variable(cursor.take()));
    }
    Function const* const function = module_.function(callee);
    if (function == nullptr) {
      // What the driver provides: printing is dropped, and a failed assertion stops the run.
      instruction.opcode = callee == "vprintf" ? Opcode::nothing : Opcode::trap;
      kernel_.code.push_back(instruction);
      return;
    }
    if (instruction.guard != 0) refuse(instruction);
    names_.open_scope();
    std::size_t next = 0;
    for (Cursor const list : {function->results, function->parameters}) {
      for_each_parameter(list, [&](Variable const& formal) { names_.declare(formal.name, arguments.at(next++)); });
    }
    read_function(function->body);
    names_.close_scope();
  }

  [[noreturn]] void refuse(Instruction const& instruction) const {
    stop_run("unsupported PTX `", instruction.text, "` in ", demangled(kernel_.name));
  }

  Module const& module_;
  Kernel& kernel_;
  Names names_;
};

} // namespace

Kernel assemble(Module const& module, std::string const& name) {
  Function const* const entry = module.function(name);
  if (entry == nullptr) stop_run("there is no PTX for ", demangled(name));
  Kernel kernel;
  kernel.name = name;
  Assembler(module, kernel).read_entry(*entry);
  find_join_points(kernel.code);
  share_registers(kernel);
  return kernel;
}

} // namespace emulator
