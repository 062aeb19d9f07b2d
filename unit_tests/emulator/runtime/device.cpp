#include "device.hpp"

#include "../diagnostics.hpp"
#include "../settings.hpp"

#include <algorithm>
#include <cinttypes>
#include <cstdio>

namespace emulator {
namespace {

void add_to(Cost& total, Cost const& more) {
  total.instructions += more.instructions;
  total.sectors += more.sectors;
  total.atomics += more.atomics;
  total.shared_steps += more.shared_steps;
  total.launches += more.launches;
  total.longest_queue = std::max(total.longest_queue, more.longest_queue);
  total.least_warps = std::min(total.least_warps, more.least_warps);
}

[[gnu::destructor]] void print_costs_at_exit() { LockedDevice()->print_costs(); }

} // namespace

void Device::finish() {
  for (; !queue_.empty(); queue_.pop_front()) queue_.front()();
}

void Device::wait() {
  finish();
  ++since_taken_.waits;
}

bool Device::meters_traffic() const { return is_metered_ || settings().prints_costs; }

void Device::record(std::string const& kernel, Cost const& cost) {
  add_to(since_taken_, cost);
  if (settings().prints_costs) add_to(by_kernel_[kernel], cost);
}

Cost Device::take_cost() {
  finish();
  is_metered_ = true;
  return std::exchange(since_taken_, {});
}

void Device::print_costs() const {
  if (by_kernel_.empty()) return;
  std::fprintf(stderr, "%14s %12s %12s %12s %8s %5s kernel\n", "instructions", "sectors", "atomics", "shared steps",
               "launches", "warps");
  for (auto const& [name, cost] : by_kernel_) {
    std::fprintf(stderr, "%14" PRIu64 " %12" PRIu64 " %12" PRIu64 " %12" PRIu64 " %8" PRIu64 " %5" PRIu64 " %s\n",
                 cost.instructions, cost.sectors, cost.atomics, cost.shared_steps, cost.launches, cost.least_warps,
                 demangled(name).c_str());
  }
}

LockedDevice::LockedDevice() {
  // Made at first use and never destroyed: the program's constructors and destructors call the runtime.
  static auto* const only = new std::pair<Device, std::mutex>;
  device_ = &only->first;
  lock_ = std::unique_lock(only->second);
}

int* emulator_thread_gpu() {
  thread_local int number = -1;
  return &number;
}

void emulator_take_cost(Cost* cost) { *cost = LockedDevice()->take_cost(); }

} // namespace emulator
