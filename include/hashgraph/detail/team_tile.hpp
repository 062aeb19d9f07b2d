// A tile of items that one team orders by a digit, in scratch, so that its writes are coalesced.
#pragma once

#include <hashgraph/detail/teams.hpp>

#include <cstdint>

namespace hashgraph::detail {

template <class Key, class Value>
class Tile {
public:
  /// A larger item fills a memory sector by itself, and goes straight to its place.
  static constexpr bool stages_keys = sizeof(Key) <= 16;
  static constexpr bool stages_values = has_values<Value> && sizeof(Value) <= 16;
  static constexpr Index key_bytes = stages_keys ? bytes_of<Key> : 0;
  static constexpr Index value_bytes = stages_values ? bytes_of<Value> : 0;

  /// How a team's scratch is divided.
  struct Shape {
    int radix = 0;
    int capacity = 0;
    int cursors = 0; ///< `radix` for a team that moves several tiles, else 0.

    KOKKOS_INLINE_FUNCTION Index values_at() const { return round_up(capacity * key_bytes, scratch_alignment); }
    KOKKOS_INLINE_FUNCTION Index cursors_at() const { return round_up(values_at() + capacity * value_bytes, 8); }
    KOKKOS_INLINE_FUNCTION Index bytes() const {
      return cursors_at() + Index{8} * cursors + Index{4} * (radix + 1) + Index{6} * capacity;
    }
  };

  /// The largest tile that fits. Ranks within a tile take 16 bits, which any scratch limit keeps them in.
  static Shape shape_for(Index scratch_bytes, int radix, bool with_cursors) {
    Shape shape{radix, 0, with_cursors ? radix : 0};
    Index const room = scratch_bytes - shape.bytes() - 2 * scratch_alignment;
    shape.capacity = static_cast<int>(room / (key_bytes + value_bytes + 6));
    return shape;
  }

  template <class Team>
  KOKKOS_INLINE_FUNCTION Tile(Team const& team, Shape shape) : radix_(shape.radix) {
    char* const scratch = team_scratch(team, shape.bytes());
    staged_ = {reinterpret_cast<Key*>(scratch), reinterpret_cast<Value*>(scratch + shape.values_at())};
    cursors = reinterpret_cast<Index*>(scratch + shape.cursors_at());
    starts = reinterpret_cast<int*>(cursors + shape.cursors);
    digits_ = reinterpret_cast<std::uint16_t*>(starts + shape.radix + 1);
    ranks_ = digits_ + shape.capacity;
    staged_digits_ = ranks_ + shape.capacity;
  }

  /// Counts and scans the digits of `size` items, and ranks each item among those of its digit.
  template <class Team, class Digit>
  KOKKOS_INLINE_FUNCTION void rank(Team const& team, int size, bool stable, Digit const& digit) const {
    team_step(team, radix_ + 1, [&](int d) { starts[d] = 0; });
    team_step(team, size, [&](int i) {
      digits_[i] = static_cast<std::uint16_t>(digit(i));
      if (!stable) ranks_[i] = static_cast<std::uint16_t>(Kokkos::atomic_fetch_add(&starts[digits_[i]], 1));
    });
    if (stable) rank_in_order(team, size);
    team_scan(team, starts, radix_ + 1);
  }

  /// Moves the ranked items from `first` on. `destination(digit, place in the ordered tile)` says where to.
  template <class Team, class Destination>
  KOKKOS_INLINE_FUNCTION void move(Team const& team, Items<Key const, Value const> in, Index first, int size,
                                   Items<Key, Value> out, Destination const& destination) const {
    team_step(team, size, [&](int i) {
      int const digit = digits_[i];
      int const place = starts[digit] + ranks_[i];
      staged_digits_[place] = digits_[i];
      store(stages_keys ? staged_.keys : out.keys, stages_keys ? place : destination(digit, place), in.keys[first + i]);
      store(stages_values ? staged_.values : out.values, stages_values ? place : destination(digit, place),
            load(in.values, first + i));
    });
    team_step(team, size, [&](int place) {
      Index const to = destination(staged_digits_[place], place);
      if (stages_keys) store(out.keys, to, staged_.keys[place]);
      if (stages_values) store(out.values, to, load(staged_.values, place));
    });
  }

  Index* cursors = nullptr; ///< For the caller: where each digit's next item goes.
  int* starts = nullptr;    ///< After `rank`: each digit's first place in the ordered tile, and the size.

private:
  /// In rounds of one item a thread; an item looks back over its round for its own digit.
  template <class Team>
  KOKKOS_INLINE_FUNCTION void rank_in_order(Team const& team, int size) const {
    for (int first = 0; first < size; first += team.team_size()) {
      int const round = min(team.team_size(), size - first);
      team_step(team, round, [&](int i) {
        int before = starts[digits_[first + i]];
        for (int j = 0; j < i; ++j) before += digits_[first + j] == digits_[first + i] ? 1 : 0;
        ranks_[first + i] = static_cast<std::uint16_t>(before);
      });
      team_step(team, round, [&](int i) { Kokkos::atomic_add(&starts[digits_[first + i]], 1); });
    }
  }

  int radix_;
  Items<Key, Value> staged_;
  std::uint16_t* digits_ = nullptr;
  std::uint16_t* ranks_ = nullptr;
  std::uint16_t* staged_digits_ = nullptr;
};

} // namespace hashgraph::detail
