// The environment variables that steer a run. docs/emulator.md lists them.
#pragma once

#include "models.hpp"

namespace emulator {

inline constexpr unsigned most_gpus = 8;

struct Settings {
  unsigned seed; ///< Shuffles blocks, warps and the lanes of an atomic, unless 0.
  bool checks_races;
  unsigned multiprocessors;
  bool prints_costs;
  unsigned gpus;
  Model model;

  unsigned cache_bytes() const {
    return static_cast<unsigned>(1ULL * model.cache_bytes * multiprocessors / model.multiprocessors);
  }
};

Settings const& settings();

} // namespace emulator
