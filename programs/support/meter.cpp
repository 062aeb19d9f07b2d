#include "meter.hpp"

#include <algorithm>
#include <chrono>
#include <utility>
#include <vector>

namespace support {
namespace {

using Clock = std::chrono::steady_clock;

Reading current;
std::vector<std::pair<std::string, Clock::time_point>> open_regions;

void on_push(char const* label) {
  Kokkos::fence();
  std::string const name = label;
  open_regions.emplace_back(name.substr(name.rfind(':') + 1), Clock::now());
}

void on_pop() {
  Kokkos::fence();
  auto const& [name, start] = open_regions.back();
  current.seconds[name] += std::chrono::duration<double>(Clock::now() - start).count();
  open_regions.pop_back();
}

void on_allocate(Kokkos_Profiling_SpaceHandle /*space*/, char const* /*label*/, void const* /*memory*/,
                 std::uint64_t bytes) {
  current.bytes += static_cast<std::int64_t>(bytes);
  current.peak_bytes = std::max(current.peak_bytes, current.bytes);
}

void on_free(Kokkos_Profiling_SpaceHandle /*space*/, char const* /*label*/, void const* /*memory*/,
             std::uint64_t bytes) {
  current.bytes -= static_cast<std::int64_t>(bytes);
}

} // namespace

Meter::Meter() {
  current = {};
  if (Kokkos::Tools::profileLibraryLoaded()) return;
  namespace tools = Kokkos::Tools::Experimental;
  tools::set_push_region_callback(on_push);
  tools::set_pop_region_callback(on_pop);
  tools::set_allocate_data_callback(on_allocate);
  tools::set_deallocate_data_callback(on_free);
}

Reading Meter::reading() { return current; }

} // namespace support
