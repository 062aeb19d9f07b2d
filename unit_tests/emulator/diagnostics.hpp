// Whatever the emulator finds wrong ends the run, so that no finding can be overlooked.
#pragma once

#include <sstream>
#include <string>

namespace emulator {

inline constexpr int finding_status = 70;

[[noreturn]] void stop_with(std::string const& message);

template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void stop_run(Parts const&... parts) {
  std::ostringstream message;
  (message << ... << parts);
  stop_with(message.str());
}

std::string demangled(std::string const& name);

} // namespace emulator
