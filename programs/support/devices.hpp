// Which device each rank runs on.
#pragma once

#include "job.hpp"

#include <string>
#include <vector>

namespace support {

struct Placement {
  std::string host;
  std::string device;
  std::string gpu;  ///< Tells the GPUs of a host apart; empty on a CPU.
  int threads = 0;  ///< On the host.
  std::string cpus; ///< A '1' for each processor that the rank may run on.
};

/// Collective.
std::vector<Placement> placements(Job const& job);

/// One warning for each GPU that several ranks use.
std::vector<std::string> shared_gpu_warnings(std::vector<Placement> const& ranks);

/// Whether some host runs more threads than its ranks have processors.
bool is_oversubscribed(std::vector<Placement> const& ranks);

/// Collective: prints the placements and the warnings to standard error.
void report_devices(Job const& job);

} // namespace support
