// Phase 3: moving bytes between ranks, with 64-bit counts and bounded messages.
#pragma once

#include <hashgraph/detail/ranks/communicator.hpp>
#include <hashgraph/options.hpp>

#include <cstdint>
#include <vector>

namespace hashgraph::detail {

/// Where each rank's items start in the send and receive arrays, and then the totals.
struct ExchangePlan {
  std::vector<std::int64_t> send;
  std::vector<std::int64_t> receive;

  /// The plan for the replies.
  ExchangePlan reversed() const {
    ExchangePlan back = *this;
    back.send.swap(back.receive);
    return back;
  }
};

/// Collective.
ExchangePlan plan_exchange(Communicator const& comm, std::vector<std::int64_t> send_starts);

/// The memory that is exchanged. Copies are queued, and complete only at a fence.
class Device {
public:
  virtual ~Device() = default;

  virtual void fence() = 0;
  virtual void copy_within(void* to, void const* from, std::int64_t bytes) = 0;
  virtual void copy_to_host(void* to, void const* from, std::int64_t bytes) = 0;
  virtual void copy_from_host(void* to, void const* from, std::int64_t bytes) = 0;
  /// Pinned host memory, valid until the next request.
  virtual char* staging(std::int64_t bytes) = 0;
};

struct Channel {
  Communicator const& comm;
  Device& device;
  Transport transport;
  Options const& options;
};

/// The largest message.
std::int64_t piece_bytes_for(Channel const& channel);

/// Collective all-to-all. The received items are ready for the next work on the device.
void exchange_bytes(Channel const& channel, ExchangePlan const& plan, std::int64_t item_bytes, void const* send,
                    void* receive);

/// Collective, in place.
void sum_over_ranks(Channel const& channel, std::int64_t* counts, std::int64_t size);

} // namespace hashgraph::detail
