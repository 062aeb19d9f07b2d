// Timing collective calls that take turns.
#pragma once

#include <Kokkos_Core.hpp>

#include <mpi.h>

#include <algorithm>
#include <map>
#include <string>
#include <vector>

namespace perf {

class Turns {
public:
  /// On the slowest rank.
  template <class Work>
  void time(std::string const& name, Work const& work) {
    MPI_Barrier(MPI_COMM_WORLD);
    double const start = MPI_Wtime();
    work();
    Kokkos::fence();
    MPI_Barrier(MPI_COMM_WORLD);
    seconds_[name].push_back(MPI_Wtime() - start);
  }

  double median(std::string const& name) const {
    std::vector<double> seconds = seconds_.at(name);
    std::sort(seconds.begin(), seconds.end());
    return seconds[seconds.size() / 2];
  }

private:
  std::map<std::string, std::vector<double>> seconds_;
};

} // namespace perf
