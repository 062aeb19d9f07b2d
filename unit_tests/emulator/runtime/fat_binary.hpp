// The code that nvcc puts in a program for one source file: PTX to run, and sm_70 code that tells a kernel's registers.
#pragma once

#include "../ptx/module.hpp"

#include <optional>

namespace emulator {

/// A kernel, and the limits that a V100 sets it.
struct Entry {
  Kernel kernel;
  unsigned registers_a_thread = 0;
  Word dynamic_shared_limit = 0;

  unsigned max_threads() const;
  /// How many such blocks fit a multiprocessor.
  unsigned resident_blocks(unsigned threads, Word dynamic_shared_bytes) const;
};

/// Reads nothing until it is asked.
class FatBinary {
public:
  explicit FatBinary(char const* image) : image_(image) {}

  Entry& entry(std::string const& name);
  Word address_of_variable(std::string const& name);

private:
  Module const& module();
  unsigned registers_of(std::string const& name) const;

  char const* image_;
  std::optional<Module> module_;
  std::string elf_;
  std::map<std::string, Entry> entries_;
};

} // namespace emulator
