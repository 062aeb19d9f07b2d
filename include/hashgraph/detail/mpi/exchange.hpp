// Phase 3: the all-to-all, with 64-bit counts. It is planned once, and then run for any arrays, or backwards.
#pragma once

#include <hashgraph/detail/mpi/channel.hpp>
#include <hashgraph/detail/mpi/itinerary.hpp>

#include <cstdint>
#include <vector>

namespace hashgraph::detail {

/// What a rank brings to the planning, beside its counts.
struct Planning {
  std::int64_t item_bytes;   ///< Over all arrays. Only the choice of the way depends on it.
  std::int64_t batches = 1;  ///< The plan gets the most that any rank has.
  bool lists_totals = false; ///< The same on all ranks.
};

struct ExchangePlan {
  RankStarts send;
  RankStarts receive;
  Itinerary way;
  std::int64_t batches = 1;
  std::vector<std::int64_t> totals; ///< That each rank receives.

  /// For the replies.
  void reverse() {
    send.swap(receive);
    way.reverse();
  }
};

/// Whether a rank that sends so many bytes would rather go through the grid. All must, or none does.
bool prefers_grid(Routing routing, int ranks, std::int64_t bytes);

/// Collective.
ExchangePlan plan_exchange(Channel const& channel, RankStarts send, Planning const& planning);

/// One array on its way.
struct Column {
  Buffer send;
  Buffer receive;
  std::int64_t item_bytes = 0;
};

/// Collective. The received items, in rank order, are ready for the next work on the device.
void exchange_columns(Channel const& channel, Itinerary const& way, std::vector<Column> const& columns);

} // namespace hashgraph::detail
