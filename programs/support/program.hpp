// What every installed program does around its own work: options, start-up, and reporting errors.
#pragma once

#include "job.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <functional>
#include <string>

namespace support {

/// Parses the options, starts Kokkos with the `--kokkos-*` ones, and runs `work`. Returns the exit status.
int run_program(CLI::App& app, int argc, char** argv, std::function<void(Job const&)> const& work);

} // namespace support
