// Values of more than 8 bytes stay on the rank that gave them, and the table holds a handle to each.
// So one type of table serves every width.
#pragma once

#include "boundary.hpp"

#include <hashgraph/detail/mpi/channel.hpp>

#include <cstdint>

namespace hashgraph::detail::c {

struct WideValues {
  using Handle = std::uint64_t;
  static constexpr Handle none = UINT64_MAX;

  Index width = 0;
  Array<char> rows; ///< Those that no key has any more among them.

  Index size() const { return rows.size / width; }

  /// The handles that `count` more rows of this rank will have.
  Array<Handle const> next_handles(Ctx const& ctx, Communicator const& comm, Index count) const;

  WideValues followed_by(Ctx const& ctx, Array<char> const& more) const;

  /// Collective: writes each handle's row, or for `none` the one at `missing`.
  void fetch(Ctx const& ctx, Network const& network, Array<Handle const> const& handles, char const* missing,
             char* out) const;
};

} // namespace hashgraph::detail::c
