// Measures the library from outside, through Kokkos Tools: the time in each of its regions, and its memory.
#pragma once

#include <Kokkos_Core.hpp>

#include <array>
#include <cstdint>
#include <map>
#include <string>

namespace support {

/// The regions of a build, without their `hashgraph::`.
inline constexpr std::array<char const*, 4> phases{"partition", "reorganize", "exchange", "build"};

/// Puts Kokkos Tools' callbacks back as they were.
class BorrowedHooks {
public:
  BorrowedHooks() = default;
  BorrowedHooks(BorrowedHooks const&) = delete;
  BorrowedHooks& operator=(BorrowedHooks const&) = delete;
  ~BorrowedHooks() { Kokkos::Tools::Experimental::set_callbacks(before_); }

private:
  Kokkos::Tools::Experimental::EventSet before_ = Kokkos::Tools::Experimental::get_callbacks();
};

struct Reading {
  std::map<std::string, double> seconds;
  std::int64_t bytes = 0;      ///< Allocated and not yet freed.
  std::int64_t peak_bytes = 0; ///< The most that `bytes` has been.
};

/// Measures while it lives, one at a time. It fences at each region's edge, and leaves the hooks to
/// a tool that the user has loaded, in which case it reads nothing.
class Meter {
public:
  Meter();
  static Reading reading();

private:
  BorrowedHooks hooks_;
};

} // namespace support
