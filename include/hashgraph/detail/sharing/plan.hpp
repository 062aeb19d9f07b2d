// What a Sharing keeps. It holds no key. docs/algorithm.md draws it.
#pragma once

#include <hashgraph/detail/base/arrays.hpp>
#include <hashgraph/detail/mpi/flight.hpp>

#include <vector>

namespace hashgraph::detail {

/// Up to so many ranks, as at a corner of eight blocks, tell each other their values. More go through the owner.
inline constexpr int most_direct_sharers = 8;

/// The ranks that hold one key.
struct Holders {
  int owner;
  int count;

  KOKKOS_FORCEINLINE_FUNCTION bool go_through_owner() const { return count > most_direct_sharers; }

  /// Whether this one of them talks to all the others, and not to the owner alone.
  KOKKOS_FORCEINLINE_FUNCTION bool are_known_to(int rank) const { return rank == owner || !go_through_owner(); }

  KOKKOS_FORCEINLINE_FUNCTION int ties_of(int rank) const { return are_known_to(rank) ? count - 1 : 1; }
};

/// Joins a key to one other rank that holds it. Both list their common ties in one order.
struct Tie {
  Place place; ///< In the buffers that are sent and received.
  int rank;
};

/// For the ties of a key that another rank owns.
KOKKOS_FORCEINLINE_FUNCTION Place place_of_owner(Tie const* tie, Holders holders) {
  while (tie->rank != holders.owner) ++tie;
  return tie->place;
}

/// A key that other ranks hold too, or that has too many rows for one thread.
struct Border {
  Holders holders;
  Place first_tie; ///< Its ties ascend by rank.
  Place slot;
};

struct ListsRef {
  Place const* starts;
  Place const* items;
  Index last_item;
};

/// A CSR of 32-bit numbers.
struct Lists {
  Array<Place> starts;
  Array<Place> items;

  Index size() const { return max<Index>(starts.size - 1, 0); }
  OffsetsRef offsets() const { return {starts.data, false}; }
  ListsRef ref() const { return {starts.data, items.data, items.size - 1}; }
  Lists slice(Index begin, Index end) const { return {starts.slice(begin, end + 1), items}; }
};

class Transfer;

/// Who talks to whom.
struct Neighbourhood : Network {
  Options options;
  std::vector<Index> tie_starts{0}; ///< Of the places of each rank's ties.
  /// The first three have a parcel for each neighbour, so that ranks in different calls still meet, and notice.
  Pattern combine;
  Pattern reduce;
  Pattern broadcast;
  Pattern from_owners; ///< The second round of every call, for the keys that go through their owners.
  mutable Transfer* unfinished = nullptr;

  /// Messages are matched in order, so one call ends before the next begins.
  void complete_unfinished() const;
};

template <class Space>
struct SharingPlan : Neighbourhood {
  Index size = 0;
  Index first_id = 0;
  Kokkos::View<Index*, Space> slots;
  Kokkos::View<Index*, Space> ids;
  Kokkos::View<int*, Space> owners;
  Array<Place> first_rows; ///< Of each owned slot.

  Array<Border> borders;
  Array<Tie> ties;
  Lists border_rows;
  Lists inner_rows; ///< Of the other keys that repeat.
  /// If any border is long, `border_rows` has a list for each part of a border, and this has each border's parts.
  Lists border_parts;
};

} // namespace hashgraph::detail
