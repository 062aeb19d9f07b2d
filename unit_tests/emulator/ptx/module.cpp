#include "module.hpp"

#include <algorithm>
#include <cstring>

namespace emulator {

Variable read_variable(Cursor& cursor, Space space) {
  Variable variable;
  variable.space = space;
  Word elements = 1;
  Word alignment = 0;
  while (cursor.peek()[0] == '.') {
    Text const word = cursor.take().substr(1);
    if (word == "align") alignment = number_in(cursor.take());
    if (word == "v2" || word == "v4") elements = number_in(word.substr(1));
    if (type_named(word).bits != 0) variable.type = type_named(word);
  }
  variable.name = cursor.take();
  variable.bytes = elements * static_cast<Word>(variable.type.bits / 8);
  variable.alignment = alignment != 0 ? alignment : std::max<Word>(variable.bytes, 1);
  while (cursor.accept("[")) {
    variable.is_dynamic = cursor.peek() == "]";
    if (!variable.is_dynamic) variable.bytes *= number_in(cursor.take());
    cursor.take();
  }
  return variable;
}

Module::Module(std::string text, Place const& place) : text_(std::move(text)), tokens_(tokenize(text_)) {
  for (Cursor cursor(tokens_.data()); cursor.peek().data() != tokens_.back().data();) {
    if (cursor.accept(".entry") || cursor.accept(".func")) {
      read_function(cursor);
    } else if (cursor.accept(".global")) {
      read_global(cursor, Space::global, place);
    } else if (cursor.accept(".const")) {
      read_global(cursor, Space::constant, place);
    } else if (cursor.accept(".shared")) {
      Variable const shared = read_variable(cursor, Space::shared);
      variables_[shared.name] = shared;
    } else if (cursor.peek() == "{") {
      cursor.skip_brackets();
    } else {
      cursor.take();
    }
  }
}

void Module::read_function(Cursor& cursor) {
  auto const list = [&cursor] {
    if (cursor.peek() != "(") return Cursor{};
    Cursor const start = cursor;
    cursor.skip_brackets();
    return start;
  };
  Function function;
  function.results = list();
  Text const name = cursor.take();
  function.parameters = list();
  while (cursor.peek() != "{" && cursor.peek() != ";") cursor.take();
  if (cursor.peek() == ";") return;
  function.body = cursor;
  cursor.skip_brackets();
  functions_[name] = function;
}

void Module::read_global(Cursor& cursor, Space space, Place const& place) {
  Variable global = read_variable(cursor, space);
  std::vector<char> bytes(std::max<Word>(global.bytes, 1));
  auto const step = static_cast<Word>(global.type.bits / 8);
  for (Word at = 0; cursor.peek() != ";";) {
    bool const negative = cursor.accept("-");
    Text const token = cursor.take();
    if (!is_number(token) && variable(token) == nullptr) continue;
    Word const magnitude = is_number(token) ? number_in(token) : variable(token)->address;
    Word const value = negative ? -magnitude : magnitude;
    if (at < global.bytes) std::memcpy(&bytes[at], &value, step);
    at += step;
  }
  global.address = place(bytes);
  variables_[global.name] = global;
}

Function const* Module::function(Text name) const {
  auto const found = functions_.find(name);
  return found != functions_.end() ? &found->second : nullptr;
}

Variable const* Module::variable(Text name) const {
  auto const found = variables_.find(name);
  return found != variables_.end() ? &found->second : nullptr;
}

} // namespace emulator
