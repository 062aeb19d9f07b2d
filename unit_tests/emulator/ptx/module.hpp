// The PTX of one source file: where its functions stand, and its variables.
#pragma once

#include "tokens.hpp"

#include <functional>
#include <map>

namespace emulator {

struct Variable {
  Text name;
  Space space = Space::generic;
  Type type;
  Word address = 0;
  Word bytes = 0;
  Word alignment = 1;
  bool is_dynamic = false; ///< Shared memory whose size the launch gives.
};

/// Reads `[.align n] [.v4] .type name[n]`, which follows a state space.
Variable read_variable(Cursor& cursor, Space space);

/// Each is at its opening bracket, or empty.
struct Function {
  Cursor results;
  Cursor parameters;
  Cursor body;
};

class Module {
public:
  /// Puts a variable with these first bytes in device memory, and gives its address.
  using Place = std::function<Word(std::vector<char> const&)>;

  Module(std::string text, Place const& place);
  Module(Module const&) = delete;
  Module& operator=(Module const&) = delete;
  ~Module() = default;

  /// Null if the module has none of that name.
  Function const* function(Text name) const;
  Variable const* variable(Text name) const;

private:
  void read_function(Cursor& cursor);
  void read_global(Cursor& cursor, Space space, Place const& place);

  std::string text_;
  std::vector<Text> tokens_;
  std::map<Text, Function> functions_;
  std::map<Text, Variable> variables_;
};

} // namespace emulator
