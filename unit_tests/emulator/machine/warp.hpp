// A warp's registers, and one instruction on its way through it.
#pragma once

#include "../ptx/kernel.hpp"

namespace emulator {

inline constexpr unsigned warp_size = 32;

/// One bit for each lane.
using Mask = std::uint32_t;
inline constexpr Mask all_lanes = ~Mask{0};

/// One register, in all lanes.
struct alignas(64) Lanes : std::array<Word, warp_size> {
  /// As a predicate.
  Mask mask() const {
    Word bits = 0;
    for (Word lane = 0; lane < warp_size; ++lane) bits |= ((*this)[lane] & 1) << lane;
    return static_cast<Mask>(bits);
  }
};

template <class Use>
void for_each_lane(Mask lanes, Use const& use) {
  for (; lanes != 0; lanes &= lanes - 1) use(static_cast<unsigned>(__builtin_ctz(lanes)));
}

struct Warp {
  /// Lanes that run together, until they reach `join`.
  struct Path {
    int next;
    int join;
    Mask lanes;
  };

  Lanes* registers = nullptr;
  unsigned first_thread = 0;
  std::vector<Path> paths; ///< The last one runs.
  Mask alive = 0;
  Mask carries = 0;
  std::uint32_t warp_barriers = 0; ///< How many it has passed.
  Instruction const* waits_at = nullptr;
};

struct Step {
  Kernel const& kernel;
  Instruction const& instruction;
  Warp& warp;
  Mask active;

  Lanes const& source(std::size_t i) const { return warp.registers[instruction.sources[i]]; }

  /// A source as a predicate.
  Mask condition(std::size_t i) const {
    return (instruction.negated >> i & 1) != 0 ? ~source(i).mask() : source(i).mask();
  }

  void write(Lanes const& values, std::size_t result = 0) const {
    Lanes& to = warp.registers[instruction.results[result]];
    Word const lanes = active;
    if (active == all_lanes) {
      to = values;
    } else {
      for (Word lane = 0; lane < warp_size; ++lane) to[lane] = (lanes >> lane & 1) != 0 ? values[lane] : to[lane];
    }
  }

  /// Writes `operation` of the first three sources. It runs on idle lanes too, so that the host can use vectors.
  template <class Operation>
  void compute(Operation const& operation, std::size_t result = 0) const {
    Lanes values;
    Lanes const& a = source(0);
    Lanes const& b = source(1);
    Lanes const& c = source(2);
    for (unsigned lane = 0; lane < warp_size; ++lane)
      values[lane] = static_cast<Word>(operation(a[lane], b[lane], c[lane]));
    write(values, result);
  }

  /// Writes `operation(lane)`, which runs on the active lanes only.
  template <class Operation>
  void compute_active(Operation const& operation) const {
    Lanes values{};
    for_each_lane(active, [&](unsigned lane) { values[lane] = static_cast<Word>(operation(lane)); });
    write(values);
  }

  [[noreturn]] void fail(std::string const& finding) const;
};

// Each unit is a file of this folder.
void run_integers(Step const& step);
void run_bits(Step const& step);
void run_reals(Step const& step);
void run_collectives(Step const& step);

/// Stops the run unless all of `named` that have not finished are active.
void require_together(Step const& step, Mask named);

} // namespace emulator
