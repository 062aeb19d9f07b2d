#include "settings.hpp"

#include "diagnostics.hpp"

#include <charconv>
#include <cstdlib>
#include <string_view>

namespace emulator {
namespace {

unsigned variable(char const* name, unsigned usual, unsigned least = 0) {
  char const* const text = std::getenv(name);
  if (text == nullptr || *text == '\0') return usual;
  char const* const end = text + std::string_view(text).size();
  unsigned number = 0;
  auto const [stop, error] = std::from_chars(text, end, number);
  if (error != std::errc{} || stop != end || number < least) {
    stop_run(name, " is '", text, "', but must be a whole number from ", least);
  }
  return number;
}

} // namespace

Settings const& settings() {
  static Settings const all{variable("EMULATOR_SEED", 0), variable("EMULATOR_RACES", 0) != 0,
                            variable("EMULATOR_MULTIPROCESSORS", 80, 1), variable("EMULATOR_COSTS", 0) != 0};
  return all;
}

} // namespace emulator
