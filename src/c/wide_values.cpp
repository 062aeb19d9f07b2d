#include "wide_values.hpp"

#include <hashgraph/detail/ranks/reorganize.hpp>

namespace hashgraph::detail::c {

using Handle = WideValues::Handle;

KOKKOS_FORCEINLINE_FUNCTION void copy_row(char* to, char const* from, Index bytes) {
  memcpy(to, from, static_cast<std::size_t>(bytes));
}

/// A handle is a row's number times the ranks, plus its rank.
Array<Handle const> number_handles(Ctx const& ctx, Index first_row, Index count, Index rank, Index ranks) {
  auto const array = ctx.allocate<Handle>("hashgraph::c::handles", count);
  Handle* const handles = array.data;
  for_each(
      ctx, "hashgraph::c::number_handles", count,
      KOKKOS_LAMBDA(Index i) { handles[i] = static_cast<Handle>((first_row + i) * ranks + rank); });
  return array.as_const();
}

void fetch_rows(Ctx const& ctx, Link<Ctx>& link, WideValues const& values, Array<Handle const> const& wanted,
                char const* missing, char* out) {
  if (wanted.size > UINT32_MAX) fail(wanted.size, " values on one rank, but this call takes at most ", UINT32_MAX);
  auto const ranks = static_cast<Handle>(link.comm().size());
  Handle const* const handles = wanted.data;
  // Each handle's rank, and then its place. Those for no row stay behind, in a last group.
  auto const labels = ctx.allocate<Place>("hashgraph::c::places", wanted.size);
  Place* const places = labels.data;
  for_each(
      ctx, "hashgraph::c::label_handles", wanted.size, KOKKOS_LAMBDA(Index i) {
        places[i] = static_cast<Place>(handles[i] == WideValues::none ? ranks : handles[i] % ranks);
      });
  auto const outgoing = ctx.allocate<Handle>("hashgraph::c::handles", wanted.size);
  auto const starts = ctx.allocate<Index>("hashgraph::c::starts", link.comm().size() + 2);
  path::group_queries(ctx, wanted, places,
                      Groups<Handle, NoValue>{{outgoing.data}, link.comm().size() + 1, as_offsets(starts.data)});
  Index const width = values.width;
  auto plan = plan_exchange(link.channel(), rank_starts_of(ctx, starts, link.comm().size()), {width});
  auto const asked = link.exchange(plan, outgoing);

  plan.reverse();
  auto const sent = ctx.allocate_bytes_for("hashgraph::c::values", asked.size, width, 8);
  auto const received = ctx.allocate_bytes_for("hashgraph::c::values", plan.receive.back(), width, 8);
  Handle const* const question = asked.data;
  char const* const rows = values.rows.data;
  char* const answers = sent.data;
  for_each(
      ctx, "hashgraph::c::gather_values", asked.size, KOKKOS_LAMBDA(Index i) {
        copy_row(answers + i * width, rows + static_cast<Index>(question[i] / ranks) * width, width);
      });
  link.load({buffer_of(sent), buffer_of(received), width});
  link.exchange(plan);
  char const* const replies = received.data;
  for_each(
      ctx, "hashgraph::c::deliver_values", wanted.size, KOKKOS_LAMBDA(Index i) {
        copy_row(out + i * width, handles[i] == WideValues::none ? missing : replies + places[i] * width, width);
      });
}

Array<Handle const> WideValues::next_handles(Ctx const& ctx, Communicator const& comm, Index count) const {
  return number_handles(ctx, size(), count, comm.rank(), comm.size());
}

WideValues WideValues::followed_by(Ctx const& ctx, Array<char> const& more) const {
  WideValues both{width, ctx.allocate<char>("hashgraph::c::values", rows.size + more.size, Lifetime::table)};
  copy_in_parallel(ctx, "hashgraph::c::keep_values", both.rows.data, rows.data, rows.size);
  copy_in_parallel(ctx, "hashgraph::c::keep_values", both.rows.data + rows.size, more.data, more.size);
  return both;
}

void WideValues::fetch(Ctx const& ctx, Network const& network, Array<Handle const> const& handles, char const* missing,
                       char* out) const {
  Link<Ctx> link(ctx, network);
  fetch_rows(ctx, link, *this, handles, missing, out);
}

} // namespace hashgraph::detail::c
