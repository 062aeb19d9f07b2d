#include <hashgraph/detail/ranks/exchange.hpp>

#include <algorithm>
#include <array>
#include <climits>
#include <cstddef>
#include <exception>
#include <numeric>

namespace hashgraph::detail {
namespace {

using Bytes = std::int64_t;

/// A message in each direction. Either may be empty.
struct Transfer {
  int to = 0;
  int from = 0;
  char const* send = nullptr;
  char* receive = nullptr;
  int send_bytes = 0;
  int receive_bytes = 0;

  bool empty() const { return send_bytes == 0 && receive_bytes == 0; }
};

/// At step s a rank sends to the rank s above it and receives from the rank s below it, in pieces.
/// Both ends of a message give it the same step and piece, so any order by those two is free of deadlock.
struct Schedule {
  Communicator const& comm;
  ExchangePlan const& plan;
  Bytes item_bytes;
  char const* send;
  char* receive;
  Bytes piece_bytes;

  Bytes start(std::vector<std::int64_t> const& starts, int rank) const {
    return starts[static_cast<std::size_t>(rank)] * item_bytes;
  }

  Transfer at(int step, Bytes piece) const {
    int const to = (comm.rank() + step) % comm.size();
    int const from = (comm.rank() - step + comm.size()) % comm.size();
    auto const begin = [&](auto const& starts, int rank) {
      return std::min(start(starts, rank) + piece * piece_bytes, start(starts, rank + 1));
    };
    auto const length = [&](auto const& starts, int rank) {
      return static_cast<int>(std::min(piece_bytes, start(starts, rank + 1) - begin(starts, rank)));
    };
    return {to,
            from,
            send + begin(plan.send, to),
            receive + begin(plan.receive, from),
            length(plan.send, to),
            length(plan.receive, from)};
  }
};

void post(Communicator const& comm, Transfer const& transfer, MPI_Request* two_requests) {
  two_requests[0] = two_requests[1] = MPI_REQUEST_NULL;
  if (transfer.receive_bytes != 0) {
    check_mpi(MPI_Irecv(transfer.receive, transfer.receive_bytes, MPI_BYTE, transfer.from, 0, comm.get(), two_requests),
              "MPI_Irecv");
  }
  if (transfer.send_bytes != 0) {
    check_mpi(MPI_Isend(transfer.send, transfer.send_bytes, MPI_BYTE, transfer.to, 0, comm.get(), two_requests + 1),
              "MPI_Isend");
  }
}

/// Device work in the middle of a communication. An error is held until that ends, or the peers would hang.
class HeldError {
public:
  template <class Work>
  void attempt(Work const& work) {
    try {
      if (!error_) work();
    } catch (...) {
      error_ = std::current_exception();
    }
  }

  /// No rank may go on with what a failed rank sent.
  void settle(Communicator const& comm) const {
    if (error_) std::rethrow_exception(error_);
    comm.agree();
  }

private:
  std::exception_ptr error_;
};

/// All peers at once, one piece each.
void exchange_directly(Schedule const& schedule) {
  Communicator const& comm = schedule.comm;
  std::vector<MPI_Request> requests(2 * static_cast<std::size_t>(comm.size()));
  comm.agree();
  for (Bytes piece = 0, posted = 1; posted != 0; ++piece) {
    posted = 0;
    for (int step = 1; step < comm.size(); ++step) {
      Transfer const transfer = schedule.at(step, piece);
      if (transfer.empty()) continue;
      post(comm, transfer, requests.data() + posted);
      posted += 2;
    }
    check_mpi(MPI_Waitall(static_cast<int>(posted), requests.data(), MPI_STATUSES_IGNORE), "MPI_Waitall");
  }
}

/// One transfer at a time, through two slots for each direction: while MPI moves one piece, the
/// device stages the next and takes in the last.
void exchange_staged(Schedule const& schedule, Device& device) {
  Communicator const& comm = schedule.comm;
  Bytes slot_bytes = 0;
  for (int step = 1; step < comm.size(); ++step) {
    Transfer const first = schedule.at(step, 0);
    slot_bytes = std::max<Bytes>({slot_bytes, first.send_bytes, first.receive_bytes});
  }
  char* const slots = device.staging(4 * slot_bytes);
  auto const send_slot = [&](Bytes turn) { return slots + turn % 2 * slot_bytes; };
  auto const receive_slot = [&](Bytes turn) { return slots + (2 + turn % 2) * slot_bytes; };
  auto take_next = [&schedule, step = 1, piece = Bytes{0}]() mutable {
    for (; step < schedule.comm.size(); ++step, piece = 0) {
      if (Transfer const transfer = schedule.at(step, piece++); !transfer.empty()) return transfer;
    }
    return Transfer{};
  };

  Transfer last;
  Transfer current = take_next();
  device.copy_to_host(send_slot(0), current.send, current.send_bytes);
  device.fence();
  comm.agree();
  HeldError held;
  for (Bytes turn = 0; !current.empty() || !last.empty(); ++turn) {
    Transfer staged = current;
    staged.send = send_slot(turn);
    staged.receive = receive_slot(turn);
    std::array<MPI_Request, 2> requests{};
    post(comm, staged, requests.data());
    Transfer const next = take_next();
    held.attempt([&] {
      device.copy_to_host(send_slot(turn + 1), next.send, next.send_bytes);
      device.copy_from_host(last.receive, receive_slot(turn + 1), last.receive_bytes);
    });
    check_mpi(MPI_Waitall(2, requests.data(), MPI_STATUSES_IGNORE), "MPI_Waitall");
    held.attempt([&] { device.fence(); });
    last = std::exchange(current, next);
  }
  held.settle(comm);
}

Bytes piece_bytes_for(Channel const& channel) {
  Bytes const cap = std::min<Bytes>(channel.options.max_message_bytes, INT_MAX);
  return channel.transport == Transport::staged ? std::min(cap, channel.options.staging_bytes / 4) : cap;
}

} // namespace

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
  Schedule const schedule{channel.comm,
                          plan,
                          item_bytes,
                          static_cast<char const*>(send),
                          static_cast<char*>(receive),
                          piece_bytes_for(channel)};
  int const rank = channel.comm.rank();
  Bytes const own_start = schedule.start(plan.send, rank);
  channel.device.copy_within(schedule.receive + schedule.start(plan.receive, rank), schedule.send + own_start,
                             schedule.start(plan.send, rank + 1) - own_start);
  if (channel.transport == Transport::staged) return exchange_staged(schedule, channel.device);
  // MPI knows nothing of the instance's queue.
  channel.device.fence();
  exchange_directly(schedule);
}

void sum_over_ranks(Channel const& channel, std::int64_t* counts, std::int64_t size) {
  constexpr Bytes count_bytes = sizeof(std::int64_t);
  bool const staged = channel.transport == Transport::staged;
  Device& device = channel.device;
  std::int64_t const piece = std::clamp<std::int64_t>(piece_bytes_for(channel) / count_bytes, 1, size);
  void* const slot = staged ? device.staging(piece * count_bytes) : nullptr;
  device.fence();
  channel.comm.agree();
  HeldError held;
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
  held.settle(channel.comm);
}

} // namespace hashgraph::detail
