#include "settings.hpp"

#include "diagnostics.hpp"

#include <charconv>
#include <climits>
#include <cstdlib>
#include <string_view>

namespace emulator {
namespace {

unsigned variable(char const* name, unsigned usual, unsigned least = 0, unsigned most = UINT_MAX) {
  char const* const text = std::getenv(name);
  if (text == nullptr || *text == '\0') return usual;
  char const* const end = text + std::string_view(text).size();
  unsigned number = 0;
  auto const [stop, error] = std::from_chars(text, end, number);
  if (error != std::errc{} || stop != end || number < least || number > most) {
    stop_run(name, " is '", text, "', but must be a whole number from ", least, " to ", most);
  }
  return number;
}

Model chosen_model() {
  char const* const text = std::getenv("EMULATOR_MODEL");
  if (text == nullptr || *text == '\0') return models[0];
  std::string known;
  for (Model const& model : models) {
    if (model.name == text) return model;
    (known += ' ') += model.name;
  }
  stop_run("EMULATOR_MODEL is '", text, "', but must be one of:", known);
}

} // namespace

Settings const& settings() {
  static Model const model = chosen_model();
  static Settings const all{variable("EMULATOR_SEED", 0),
                            variable("EMULATOR_RACES", 0) != 0,
                            variable("EMULATOR_MULTIPROCESSORS", model.multiprocessors, 1),
                            variable("EMULATOR_COSTS", 0) != 0,
                            variable("EMULATOR_GPUS", 1, 1, most_gpus),
                            model};
  return all;
}

} // namespace emulator
