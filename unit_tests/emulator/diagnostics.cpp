#include "diagnostics.hpp"

#include <cxxabi.h>

#include <cstdio>
#include <cstdlib>
#include <memory>

namespace emulator {

void stop_with(std::string const& message) {
  std::fflush(stdout);
  std::fprintf(stderr, "emulator: %s\n", message.c_str());
  // Destructors would call the runtime again.
  std::_Exit(finding_status);
}

std::string demangled(std::string const& name) {
  std::unique_ptr<char, void (*)(void*)> const readable(abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr),
                                                        std::free);
  return readable ? readable.get() : name;
}

} // namespace emulator
