// From a module's text to a kernel that can run, and the steps on the way.
#pragma once

#include "module.hpp"

namespace emulator {

Kernel assemble(Module const& module, std::string const& name);

/// Reads a mnemonic such as `ld.global.v2.u32`. Returns false if any part of it is unknown.
bool decode(Text mnemonic, Instruction& instruction);

/// Sets each instruction's `join` to its immediate post-dominator.
void find_join_points(std::vector<Instruction>& code);

/// PTX never reuses a register, and thousands for each warp would overflow the host's caches.
void share_registers(Kernel& kernel);

} // namespace emulator
