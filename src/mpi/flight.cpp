#include <hashgraph/detail/mpi/flight.hpp>

#include <algorithm>
#include <cstdio>
#include <memory>
#include <new>
#include <utility>

namespace hashgraph::detail {
namespace {

constexpr int fault_tag = 1;

/// Within the 32,767 that every MPI has.
int tag_of(std::uint32_t shape, bool is_last) { return 2 + 2 * static_cast<int>(shape % 16381) + (is_last ? 1 : 0); }

bool ends_parcel(int tag) { return tag % 2 == 1; }

} // namespace

void Fault::set(int where, char const* why) {
  if (happened()) return;
  rank = where;
  std::snprintf(cause.data(), cause.size(), "%s", *why != 0 ? why : "an error without a text");
}

Flight::Loan::~Loan() {
  if (!is_open) return;
  comm.give_up();
  // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks)
  static_cast<void>(new (std::nothrow) std::array<Buffer, 3>{cargo.send, cargo.receive, staging});
}

/// A call that starts nothing if it fails. Once, that is a fault like any other, which the partners hear of.
bool Flight::succeeded(int status, char const* function) {
  if (status == MPI_SUCCESS) return true;
  if (std::exchange(mpi_has_failed_, true)) channel_.comm.check(status, function);
  channel_.comm.call_handler(status);
  mine_.set(mine_.rank, describe_failure(status, function).data());
  return false;
}

bool Flight::is_done(Tray& tray) const {
  int done = 1;
  if (tray.size != 0)
    channel_.comm.check(MPI_Testall(tray.size, tray.requests.data(), &done, MPI_STATUSES_IGNORE), "MPI_Testall");
  return done != 0;
}

bool Flight::Side::has_room(std::int64_t bytes) const {
  return trays[current].size < Tray::capacity && trays[current].used + bytes <= tray_bytes;
}

void Flight::Side::pass(Piece const& piece) {
  bytes_done = piece.is_last ? 0 : bytes_done + piece.bytes;
  next += piece.is_last ? 1 : 0;
}

Flight::Flight(Channel const& channel, Pattern const& pattern, Column const& cargo, std::uint32_t shape, Fault& mine,
               Fault& heard)
    : channel_(channel), loan_{channel.comm, cargo}, item_bytes_(cargo.item_bytes), shape_(shape), mine_(mine),
      heard_(heard), out_{pattern.sends, cargo.send.data}, in_{pattern.receives, cargo.receive.data} {
  if (!out_.has_more() && !in_.has_more()) return;
  mine_.attempt([&] {
    Device const& device = channel_.device;
    if (channel_.transport == Transport::staged || !device.may_expose(cargo.send) || !device.may_expose(cargo.receive))
      return allocate_staging();
    // MPI knows nothing of the instance's queue.
    channel_.device.fence();
  });
  // A second tray is sent only if the first is full.
  if (try_send_tray()) try_send_tray();
}

void Flight::allocate_staging() {
  std::int64_t const most = channel_.options.staging_bytes / 4;
  std::array<std::int64_t, 2> needed{};
  for (Side* const side : {&out_, &in_}) {
    std::int64_t& bytes = needed[side == &in_ ? 1 : 0];
    for (Parcel const& parcel : side->parcels) bytes += (parcel.end - parcel.begin) * item_bytes_;
    bytes = std::min(bytes, most);
  }
  loan_.staging = channel_.device.staging(2 * (needed[0] + needed[1]));
  char* const staging = loan_.staging.data;
  out_.tray_bytes = needed[0];
  in_.tray_bytes = needed[1];
  for (std::size_t tray = 0; tray < 2; ++tray) {
    out_.trays[tray].staging = staging + (tray == 0 ? 0 : needed[0]);
    in_.trays[tray].staging = staging + 2 * needed[0] + (tray == 0 ? 0 : needed[1]);
  }
}

/// After a fault, an empty one that ends its parcel.
Flight::Piece Flight::next_piece(Side const& side) const {
  Parcel const& parcel = side.parcels[side.next];
  if (mine_.happened()) return {parcel.rank, nullptr, 0, true};
  std::int64_t const first = parcel.begin * item_bytes_ + side.bytes_done;
  std::int64_t const left = parcel.end * item_bytes_ - first;
  std::int64_t const bytes = std::min(left, channel_.piece_bytes());
  return {parcel.rank, side.data + first, static_cast<int>(bytes), bytes == left};
}

bool Flight::try_send_tray() {
  Tray& tray = out_.trays[out_.current];
  if (!out_.has_more() || !is_done(tray)) return false;
  tray.size = 0;
  tray.used = 0;
  for (Piece piece{}; out_.has_more() && out_.has_room((piece = next_piece(out_)).bytes); out_.pass(piece)) {
    if (tray.staging != nullptr) {
      char* const slot = tray.staging + tray.used;
      mine_.attempt([&] { channel_.device.copy_to_staging(slot, piece.data, piece.bytes); });
      piece.data = slot;
    }
    tray.requests[static_cast<std::size_t>(tray.size)] = MPI_REQUEST_NULL;
    tray.pieces[static_cast<std::size_t>(tray.size++)] = piece;
    tray.used += piece.bytes;
  }
  if (tray.staging != nullptr) mine_.attempt([&] { channel_.device.fence(); });

  for (std::size_t i = 0; i < static_cast<std::size_t>(tray.size); ++i) {
    Piece const& piece = tray.pieces[i];
    auto const send = [&](void const* data, int bytes, int tag) {
      return succeeded(MPI_Isend(data, bytes, MPI_BYTE, piece.rank, tag, channel_.comm.get(), &tray.requests[i]),
                       "MPI_Isend");
    };
    if (!mine_.happened() && send(piece.data, piece.bytes, tag_of(shape_, piece.is_last))) continue;
    tray.requests[i] = MPI_REQUEST_NULL;
    while (piece.is_last && !send(&mine_, sizeof(Fault), fault_tag)) continue;
  }
  out_.current = 1 - out_.current;
  return true;
}

bool Flight::try_unload(Tray& tray) {
  if (!is_done(tray)) return false;
  if (tray.staging != nullptr && tray.used != 0) {
    mine_.attempt([&] {
      char const* slot = tray.staging;
      for (std::size_t i = 0; i < static_cast<std::size_t>(tray.size); slot += tray.pieces[i++].bytes)
        channel_.device.copy_from_staging(tray.pieces[i].data, slot, tray.pieces[i].bytes);
      channel_.device.fence();
    });
  }
  tray.size = 0;
  tray.used = 0;
  return true;
}

void Flight::discard(MPI_Status const& status, int bytes) {
  Fault theirs;
  auto const size = static_cast<std::size_t>(bytes);
  std::unique_ptr<char[]> const larger(size > sizeof theirs ? new (std::nothrow) char[size] : nullptr);
  int const result = MPI_Recv(larger ? static_cast<void*>(larger.get()) : &theirs, larger ? bytes : int{sizeof theirs},
                              MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, channel_.comm.get(), MPI_STATUS_IGNORE);
  // Without memory for it, the message is cut short, as MPI reports.
  if (larger || size <= sizeof theirs) channel_.comm.check(result, "MPI_Recv");
  if (status.MPI_TAG == fault_tag) return heard_.set(theirs.rank, theirs.cause.data());
  heard_.set(status.MPI_SOURCE, "it is in another call, or its values have another type or number of components");
}

bool Flight::try_receive(bool may_unload) {
  if (!in_.has_more()) return false;
  Piece piece = next_piece(in_);
  int arrived = 0;
  MPI_Status status;
  if (!succeeded(MPI_Iprobe(piece.rank, MPI_ANY_TAG, channel_.comm.get(), &arrived, &status), "MPI_Iprobe") ||
      arrived == 0)
    return false;
  int bytes = 0;
  MPI_Get_count(&status, MPI_BYTE, &bytes);
  if (mine_.happened() || bytes != piece.bytes || status.MPI_TAG != tag_of(shape_, piece.is_last)) {
    discard(status, bytes);
    in_.pass({piece.rank, nullptr, 0, ends_parcel(status.MPI_TAG)});
    return true;
  }
  if (!in_.has_room(bytes)) {
    if (!may_unload || !try_unload(in_.trays[1 - in_.current])) return false;
    in_.current = 1 - in_.current;
  }
  Tray& tray = in_.trays[in_.current];
  auto const place = static_cast<std::size_t>(tray.size);
  char* const to = tray.staging != nullptr ? tray.staging + tray.used : piece.data;
  if (!succeeded(MPI_Irecv(to, bytes, MPI_BYTE, piece.rank, status.MPI_TAG, channel_.comm.get(), &tray.requests[place]),
                 "MPI_Irecv"))
    return false;
  tray.pieces[place] = piece;
  ++tray.size;
  tray.used += bytes;
  in_.pass(piece);
  return true;
}

void Flight::receive_early() {
  while (try_receive(false)) continue;
}

void Flight::finish() {
  while (out_.has_more() || in_.has_more()) {
    try_send_tray();
    try_receive(true);
  }
  for (Tray* const tray : {&in_.trays[1 - in_.current], &in_.trays[in_.current]}) {
    while (!try_unload(*tray)) continue;
  }
  for (Tray& tray : out_.trays) {
    while (!is_done(tray)) continue;
  }
  loan_.is_open = false;
}

} // namespace hashgraph::detail
