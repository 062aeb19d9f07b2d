// Messages between a rank and its partners, a bounded number at a time, without any collective call.
//
// The receiver looks at each message before it takes it, so one of another shape overruns no buffer. A rank that has
// failed sends its cause in place of its items, and still takes what comes, so nobody waits for it in vain.
#pragma once

#include <hashgraph/detail/mpi/exchange.hpp>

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

/// MPI holds addresses within it, so it never moves.
class Flight {
public:
  /// Waits for the device, and posts the first sends. Both ends of a message must give one `shape`.
  /// This rank's faults are in `mine`, and those of others in `heard`.
  Flight(Channel const& channel, Pattern const& pattern, Column const& cargo, std::uint32_t shape, Fault& mine,
         Fault& heard);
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

  /// If MPI's failure cuts a flight short, it may use the buffers at any later time, so they are never freed.
  struct Loan {
    Communicator const& comm;
    Column cargo;
    Buffer staging{};
    bool is_open = true;

    ~Loan();
  };

  bool succeeded(int status, char const* function);
  bool is_done(Tray& tray) const;
  void allocate_staging();
  Piece next_piece(Side const& side) const;
  bool try_send_tray();
  bool try_receive(bool may_unload);
  bool try_unload(Tray& tray);
  void discard(MPI_Status const& status, int bytes);

  Channel const& channel_;
  Loan loan_;
  std::int64_t item_bytes_;
  std::uint32_t shape_;
  bool mpi_has_failed_ = false;
  Fault& mine_;
  Fault& heard_;
  Side out_;
  Side in_;
};

} // namespace hashgraph::detail
