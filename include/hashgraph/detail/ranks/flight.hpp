// Messages between a rank and its partners, a bounded number at a time, without any collective call.
//
// The receiver looks at each message before it takes it, so one of another shape overruns no buffer. A rank that has
// failed sends its cause in place of its items, and still takes what comes, so nobody waits for it in vain.
#pragma once

#include <hashgraph/detail/ranks/exchange.hpp>

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <vector>

namespace hashgraph::detail {

/// The first thing that went wrong, held until the messages have ended. Of fixed size, since memory may be what ran
/// out.
struct Fault {
  int rank = 0; ///< Where.
  std::array<char, 508> cause{};

  bool happened() const { return cause[0] != 0; }
  void set(int where, char const* why);

  /// Does nothing after a fault.
  template <class Work>
  void attempt(Work const& work) {
    try {
      if (!happened()) work();
    } catch (std::exception const& error) {
      set(rank, cause_of(error));
    }
  }
};

/// The items [begin, end) of an array, for a rank or from it. An empty parcel is a message too.
struct Parcel {
  int rank;
  std::int64_t begin;
  std::int64_t end;
};

struct Pattern {
  std::vector<Parcel> sends;
  std::vector<Parcel> receives;

  /// Orders both by how far round the ring of ranks they go. Both ends of a message then agree on its turn, and the
  /// earliest unfinished one is always posted at both: no bound on the messages in flight can deadlock.
  void take_turns(int rank, int ranks);
};

struct Cargo {
  char* send = nullptr;
  char* receive = nullptr;
  std::int64_t item_bytes = 0;
  std::uint32_t shape = 0; ///< Both ends must have the same.
};

/// MPI holds addresses within it, so it never moves, and must be finished.
class Flight {
public:
  /// Waits for the device, and posts the first sends. This rank's faults are in `mine`, and those of others in `heard`.
  Flight(Channel const& channel, Pattern const& pattern, Cargo const& cargo, Fault& mine, Fault& heard);
  Flight(Flight const&) = delete;
  Flight& operator=(Flight const&) = delete;
  ~Flight() = default;

  /// Starts to take the messages that have arrived. Does not wait for the device.
  void receive_early();

  /// Afterwards the received items are ready for the next work on the device.
  void finish();

private:
  /// One message.
  struct Piece {
    int rank;
    char* data;
    int bytes;
    bool is_last; ///< Of its parcel.
  };

  /// Messages that are posted together and, if they are staged, share one fence.
  struct Tray {
    static constexpr int capacity = 16;
    std::array<Piece, capacity> pieces;
    std::array<MPI_Request, capacity> requests;
    int size = 0;
    std::int64_t used = 0;
    char* staging = nullptr;

    bool is_done();
  };

  /// While MPI moves one tray, the other is loaded or unloaded.
  struct Side {
    std::vector<Parcel> const& parcels;
    char* data;
    std::size_t next = 0;
    std::int64_t bytes_done = 0; ///< Of that parcel.
    std::int64_t tray_bytes = INT64_MAX;
    std::array<Tray, 2> trays{};
    std::size_t current = 0;

    bool has_more() const { return next != parcels.size(); }
    bool has_room(std::int64_t bytes) const;
    void pass(Piece const& piece);
  };

  void allocate_staging();
  Piece next_piece(Side const& side) const;
  bool try_send_tray();
  bool try_receive(bool may_unload);
  bool try_unload(Tray& tray);
  void discard(MPI_Status const& status, int bytes);

  Channel const& channel_;
  Cargo cargo_;
  Fault& mine_;
  Fault& heard_;
  Side out_;
  Side in_;
};

} // namespace hashgraph::detail
