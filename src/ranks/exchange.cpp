#include <hashgraph/detail/ranks/flight.hpp>

#include <algorithm>
#include <climits>
#include <cstddef>
#include <numeric>

namespace hashgraph::detail {
namespace {

/// No rank may go on with what a failed rank sent. That one is on its way to the next agreement.
void settle(Communicator const& comm, Fault const& mine, bool others_may_have_failed) {
  if (mine.happened()) fail(mine.cause.data());
  if (others_may_have_failed) comm.agree();
}

std::vector<Parcel> parcels_of(std::vector<std::int64_t> const& starts, int me) {
  std::vector<Parcel> parcels;
  for (std::size_t rank = 0; rank + 1 < starts.size(); ++rank) {
    if (static_cast<int>(rank) != me && starts[rank] != starts[rank + 1])
      parcels.push_back({static_cast<int>(rank), starts[rank], starts[rank + 1]});
  }
  return parcels;
}

} // namespace

std::int64_t piece_bytes_for(Channel const& channel) {
  auto const cap = std::min<std::int64_t>(channel.options.max_message_bytes, INT_MAX);
  return channel.transport == Transport::staged ? std::min(cap, channel.options.staging_bytes / 4) : cap;
}

ExchangePlan plan_exchange(Communicator const& comm, std::vector<std::int64_t> send_starts) {
  std::vector<std::int64_t> counts(send_starts.size() - 1);
  for (std::size_t rank = 0; rank < counts.size(); ++rank) counts[rank] = send_starts[rank + 1] - send_starts[rank];
  counts = comm.all_to_all(counts);
  std::vector<std::int64_t> receive_starts(send_starts.size(), 0);
  std::partial_sum(counts.begin(), counts.end(), receive_starts.begin() + 1);
  return {std::move(send_starts), std::move(receive_starts)};
}

void exchange_bytes(Channel const& channel, ExchangePlan const& plan, std::int64_t item_bytes, void const* send,
                    void* receive) {
  Communicator const& comm = channel.comm;
  Pattern pattern{parcels_of(plan.send, comm.rank()), parcels_of(plan.receive, comm.rank())};
  pattern.take_turns(comm.rank(), comm.size());
  Cargo const cargo{static_cast<char*>(const_cast<void*>(send)), static_cast<char*>(receive), item_bytes};
  auto const me = static_cast<std::size_t>(comm.rank());
  channel.device.copy_within(cargo.receive + plan.receive[me] * item_bytes, cargo.send + plan.send[me] * item_bytes,
                             (plan.send[me + 1] - plan.send[me]) * item_bytes);
  comm.agree();
  Fault mine{comm.rank()};
  Fault heard;
  Flight(channel, pattern, cargo, mine, heard).finish();
  settle(comm, mine, heard.happened());
}

void sum_over_ranks(Channel const& channel, std::int64_t* counts, std::int64_t size) {
  constexpr std::int64_t count_bytes = sizeof(std::int64_t);
  bool const staged = channel.transport == Transport::staged;
  Device& device = channel.device;
  std::int64_t const piece = std::clamp<std::int64_t>(piece_bytes_for(channel) / count_bytes, 1, size);
  void* const slot = staged ? device.staging(piece * count_bytes) : nullptr;
  device.fence();
  channel.comm.agree();
  Fault held;
  for (std::int64_t first = 0; first < size; first += piece) {
    std::int64_t const length = std::min(piece, size - first);
    if (staged) {
      held.attempt([&] {
        device.copy_to_host(slot, counts + first, length * count_bytes);
        device.fence();
      });
    }
    check_mpi(MPI_Allreduce(MPI_IN_PLACE, staged ? slot : counts + first, static_cast<int>(length), MPI_INT64_T,
                            MPI_SUM, channel.comm.get()),
              "MPI_Allreduce");
    if (staged) held.attempt([&] { device.copy_from_host(counts + first, slot, length * count_bytes); });
  }
  if (!staged) return;
  held.attempt([&] { device.fence(); });
  settle(channel.comm, held, true);
}

} // namespace hashgraph::detail
