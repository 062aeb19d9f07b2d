#include "devices.hpp"

#include <Kokkos_Core.hpp>

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <iostream>
#include <map>
#include <optional>
#include <set>

namespace support {
namespace {

/// Over all of Kokkos' threads, since OpenMP may have bound each to one processor.
std::string usable_cpus(int threads) {
  std::string cpus(CPU_SETSIZE, '0');
  char* const flags = cpus.data();
  Kokkos::parallel_for("support::find_cpus",
                       Kokkos::RangePolicy<Kokkos::DefaultHostExecutionSpace, Kokkos::IndexType<int>>(0, threads),
                       [flags](int) {
                         cpu_set_t set;
                         if (sched_getaffinity(0, sizeof set, &set) != 0) return;
                         for (std::size_t cpu = 0; cpu < CPU_SETSIZE; ++cpu) {
                           if (CPU_ISSET(cpu, &set)) Kokkos::atomic_exchange(flags + cpu, '1');
                         }
                       });
  Kokkos::fence();
  return cpus.substr(0, cpus.rfind('1') + 1);
}

/// Device numbers mislead where each rank sees only its own; the bus address does not.
struct Gpu {
  std::string name;
  std::string address;
};

std::optional<Gpu> this_gpu() {
  [[maybe_unused]] Kokkos::DefaultExecutionSpace const exec;
  [[maybe_unused]] std::array<char, 32> address{};
#if defined(KOKKOS_ENABLE_CUDA)
  cudaDeviceGetPCIBusId(address.data(), static_cast<int>(address.size()), exec.cuda_device());
  return Gpu{exec.cuda_device_prop().name, address.data()};
#elif defined(KOKKOS_ENABLE_HIP)
  static_cast<void>(hipDeviceGetPCIBusId(address.data(), static_cast<int>(address.size()), exec.hip_device()));
  return Gpu{exec.hip_device_prop().name, address.data()};
#elif defined(KOKKOS_ENABLE_SYCL) && KOKKOS_VERSION >= 30700
  // The tiles of one Intel GPU share a bus address, but each serves a rank, so its UUID stands in.
  sycl::device const device = exec.sycl_queue().get_device();
  Gpu gpu{device.get_info<sycl::info::device::name>(), ""};
  if (!device.has(sycl::aspect::ext_intel_device_info_uuid)) return gpu;
  for (unsigned const byte : device.get_info<sycl::ext::intel::info::device::uuid>())
    gpu.address += {"0123456789abcdef"[byte / 16], "0123456789abcdef"[byte % 16]};
  return gpu;
#else
  return {};
#endif
}

Placement this_rank() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  int const threads = Kokkos::DefaultHostExecutionSpace().concurrency();
  Placement mine{host.data(), Kokkos::DefaultExecutionSpace::name(), "", threads, usable_cpus(threads)};
  if (auto const gpu = this_gpu()) {
    mine.gpu = gpu->address;
    mine.device = gpu->name + (gpu->address.empty() ? "" : " at " + gpu->address);
  } else {
    mine.device += ", " + std::to_string(threads) + (threads == 1 ? " thread" : " threads");
  }
  return mine;
}

} // namespace

std::vector<Placement> placements(Job const& job) {
  Placement const mine = this_rank();
  auto const hosts = job.gather(mine.host);
  auto const devices = job.gather(mine.device);
  auto const gpus = job.gather(mine.gpu);
  auto const threads = job.gather(mine.threads);
  auto const cpus = job.gather(mine.cpus);
  std::vector<Placement> all;
  for (std::size_t rank = 0; rank < hosts.size(); ++rank) {
    all.push_back({hosts[rank], devices[rank], gpus[rank], threads[rank], cpus[rank]});
  }
  return all;
}

std::vector<std::string> shared_gpu_warnings(std::vector<Placement> const& ranks) {
  std::map<std::string, int> users;
  for (Placement const& rank : ranks) {
    if (!rank.gpu.empty()) ++users[rank.gpu + " of " + rank.host];
  }
  std::vector<std::string> warnings;
  for (auto const& [gpu, count] : users) {
    if (count > 1) warnings.push_back(std::to_string(count) + " ranks share the GPU at " + gpu + "; give each its own");
  }
  return warnings;
}

bool is_oversubscribed(std::vector<Placement> const& ranks) {
  std::map<std::string, std::size_t> threads;
  std::map<std::string, std::set<std::size_t>> cpus;
  for (Placement const& rank : ranks) {
    if (rank.threads > std::count(rank.cpus.begin(), rank.cpus.end(), '1')) return true;
    threads[rank.host] += static_cast<std::size_t>(rank.threads);
    for (std::size_t cpu = 0; cpu < rank.cpus.size(); ++cpu) {
      if (rank.cpus[cpu] == '1') cpus[rank.host].insert(cpu);
    }
  }
  return std::any_of(threads.begin(), threads.end(),
                     [&](auto const& host) { return host.second > cpus[host.first].size(); });
}

void report_devices(Job const& job) {
  auto const ranks = placements(job);
  if (!job.is_root()) return;
  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    std::cerr << "rank " << rank << " on " << ranks[rank].host << ": " << ranks[rank].device << '\n';
  }
  for (std::string const& warning : shared_gpu_warnings(ranks)) std::cerr << "warning: " << warning << '\n';
  if (is_oversubscribed(ranks)) std::cerr << "warning: more threads than processors; set OMP_NUM_THREADS\n";
}

} // namespace support
