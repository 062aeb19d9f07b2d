// The environment variables that steer a run. docs/emulator.md lists them.
#pragma once

namespace emulator {

struct Settings {
  unsigned seed; ///< Shuffles blocks, warps and the lanes of an atomic, unless 0.
  bool checks_races;
  unsigned multiprocessors;
  bool prints_costs;
};

Settings const& settings();

} // namespace emulator
