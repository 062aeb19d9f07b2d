// The kernels of `combine`, `reduce` and `broadcast`. Each rank folds its own rows of a key, and then the results of
// all its holders in rank order, so all get the same bits.
#pragma once

#include <hashgraph/detail/ranks/link.hpp>
#include <hashgraph/detail/sharing/fields.hpp>

#include <cstdint>
#include <type_traits>

namespace hashgraph::detail {

/// What the threads of the borders share. `rows` reads and writes the caller's rows, or the parts of long borders.
template <Flow Kind, class T, class Operation>
struct BorderKernels {
  ListedRows<T, Operation> rows;
  Field<T const> owned_in;
  Field<T> owned_out;
  Border const* borders;
  Tie const* ties;
  int me;
  Field<T> mine; ///< This rank's fold of each border.
  Field<T> sent;
  Field<T> received;

  KOKKOS_FORCEINLINE_FUNCTION void send(Border const& border, Index column, T const& value) const {
    HASHGRAPH_SHORT_LOOP
    for (int i = 0; i < border.holders.ties_of(me); ++i)
      sent.set(ties[Index{border.first_tie} + i].place, column, value);
  }

  KOKKOS_INLINE_FUNCTION void pack(Index list, Index column) const {
    Border const border = borders[list];
    if constexpr (Kind == Flow::broadcast) {
      if (border.holders.owner == me) send(border, column, owned_in.at(border.slot, column));
    } else {
      T const value = rows.fold(list, column);
      mine.set(list, column, value);
      send(border, column, value);
    }
  }

  KOKKOS_INLINE_FUNCTION T fold_holders(Index list, Border const& border, Index column) const {
    Tie const* tie = ties + border.first_tie;
    Tie const* const end = tie + border.holders.count - 1;
    bool mine_is_due = true;
    auto const next = [&]() -> T const& {
      if (!mine_is_due || (tie != end && tie->rank < me)) return received.at((tie++)->place, column);
      mine_is_due = false;
      return mine.at(list, column);
    };
    T total = next();
    while (mine_is_due || tie != end) rows.add(total, next());
    return total;
  }

  KOKKOS_INLINE_FUNCTION void unpack(Index list, Index column, bool from_owners) const {
    Border const border = borders[list];
    bool const is_owner = border.holders.owner == me;
    if constexpr (Kind == Flow::reduce) {
      if (is_owner) owned_out.set(border.slot, column, fold_holders(list, border, column));
    } else if (Kind == Flow::broadcast ? !is_owner : from_owners && !border.holders.are_known_to(me)) {
      rows.fill(list, column, received.at(place_of_owner(ties + border.first_tie, border.holders), column));
    } else if constexpr (Kind == Flow::broadcast) {
      rows.fill(list, column, owned_in.at(border.slot, column));
    } else if (!from_owners && border.holders.are_known_to(me)) {
      T const total = fold_holders(list, border, column);
      rows.fill(list, column, total);
      if (border.holders.go_through_owner()) send(border, column, total);
    }
  }
};

template <class Ctx, class Kernels>
void pack_borders(Ctx const& ctx, Kernels const& kernels) {
  for_each_column(
      ctx, "hashgraph::sharing::pack", kernels.mine.rows, kernels.mine.columns,
      KOKKOS_LAMBDA(Index list, Index column) { kernels.pack(list, column); });
}

template <class Ctx, class Kernels>
void unpack_borders(Ctx const& ctx, Kernels const& kernels, bool from_owners) {
  for_each_column(
      ctx, "hashgraph::sharing::unpack", kernels.mine.rows, kernels.mine.columns,
      KOKKOS_LAMBDA(Index list, Index column) { kernels.unpack(list, column, from_owners); });
}

template <class Ctx, class T, class Operation>
void fold_parts(Ctx const& ctx, ListedRows<T, Operation> const& rows, Field<T> const& parts) {
  for_each_column(
      ctx, "hashgraph::sharing::fold_parts", parts.rows, parts.columns,
      KOKKOS_LAMBDA(Index part, Index column) { parts.set(part, column, rows.fold(part, column)); });
}

template <class Ctx, class T, class Operation>
void fill_parts(Ctx const& ctx, ListedRows<T, Operation> const& rows, Field<T> const& parts) {
  for_each_column(
      ctx, "hashgraph::sharing::fill_parts", parts.rows, parts.columns,
      KOKKOS_LAMBDA(Index part, Index column) { rows.fill(part, column, parts.at(part, column)); });
}

template <class Ctx, class T, class Operation>
void combine_inside(Ctx const& ctx, ListedRows<T, Operation> const& rows, Index lists) {
  for_each_column(
      ctx, "hashgraph::sharing::combine_inside", lists, rows.in.columns,
      KOKKOS_LAMBDA(Index list, Index column) { rows.fill(list, column, rows.fold(list, column)); });
}

template <class Ctx, class Space, class T, class Operation>
void reduce_inside(Ctx const& ctx, ListedRows<T, Operation> const& rows, SharingPlan<Space> const& plan) {
  Place const* const first_rows = plan.first_rows.data;
  Index const* const slots = plan.slots.data();
  for_each_column(
      ctx, "hashgraph::sharing::copy_firsts", plan.first_rows.size, rows.in.columns,
      KOKKOS_LAMBDA(Index slot, Index column) { rows.out.set(slot, column, rows.in.at(first_rows[slot], column)); });
  for_each_column(
      ctx, "hashgraph::sharing::reduce_inside", plan.inner_rows.size(), rows.in.columns,
      KOKKOS_LAMBDA(Index list, Index column) {
        rows.out.set(slots[rows.lists.items[rows.lists.starts[list]]], column, rows.fold(list, column));
      });
}

template <class Ctx, class T>
void broadcast_inside(Ctx const& ctx, Field<T const> const& owned, Field<T> const& rows, Index const* slots) {
  for_each_column(
      ctx, "hashgraph::sharing::broadcast_inside", rows.rows, rows.columns, KOKKOS_LAMBDA(Index row, Index column) {
        if (slots[row] < owned.rows) rows.set(row, column, owned.at(slots[row], column));
      });
}

/// One call, from the values `in` to those `out`.
template <Flow Kind, class Ctx, class T, class Operation>
class GatherScatter final : public Transfer {
  using Plan = SharingPlan<typename Ctx::memory_space>;
  using Listed = ListedRows<T, Operation>;

public:
  GatherScatter(Plan const& plan, Ctx const& ctx, Field<T const> in, Field<T> out, Operation const& operation)
      : Transfer(Kind, plan), plan_(plan), ctx_(ctx), link_(ctx_, plan), in_(in), out_(out), operation_(operation) {}
  GatherScatter(GatherScatter const&) = delete;
  GatherScatter& operator=(GatherScatter const&) = delete;
  ~GatherScatter() override { complete(); }

private:
  Channel const& channel() const override { return link_.channel(); }

  void enter_gpu() const override { gpu::enter(ctx_.exec); }

  std::uint32_t shape() const override {
    auto const type = static_cast<std::uint32_t>(2 * (bytes_of<T> + 67 * columns()) + std::is_floating_point_v<T>);
    return 3 * type + static_cast<std::uint32_t>(Kind);
  }

  Column pack() override {
    make_context<typename Ctx::memory_space>(ctx_.exec, ctx_.options, nullptr);
    check_shapes(Kind, in_.shape(), out_.shape(), static_cast<Index>(plan_.slots.size()), plan_.first_rows.size);
    gpu::require_here<typename Ctx::memory_space>(in_.data, in_.rows * in_.columns);
    if (Kind != Flow::combine) gpu::require_here<typename Ctx::memory_space>(out_.data, out_.rows * out_.columns);
    Index const rows = plan_.borders.size + 2 * plan_.ties.size + plan_.border_parts.items.size;
    buffer_ = ctx_.template allocate<T>("hashgraph::sharing::buffer", rows * columns());
    if constexpr (Kind != Flow::broadcast) fold_parts(ctx_, listed(plan_.border_rows), parts());
    auto const kernels = border_kernels();
    pack_borders(ctx_, kernels);
    return {{buffer_.owner, reinterpret_cast<char*>(kernels.sent.data)},
            {buffer_.owner, reinterpret_cast<char*>(kernels.received.data)},
            columns() * bytes_of<T>};
  }

  void work_inside() override {
    if constexpr (Kind == Flow::combine) combine_inside(ctx_, listed(plan_.inner_rows), plan_.inner_rows.size());
    if constexpr (Kind == Flow::reduce) reduce_inside(ctx_, listed(plan_.inner_rows), plan_);
    if constexpr (Kind == Flow::broadcast) broadcast_inside(ctx_, in_, out_, plan_.slots.data());
  }

  void unpack(bool from_owners) override {
    if (!from_owners || (Kind == Flow::combine && !plan_.from_owners.receives.empty()))
      unpack_borders(ctx_, border_kernels(), from_owners);
    if (from_owners && Kind != Flow::reduce) fill_parts(ctx_, listed(plan_.border_rows), parts());
  }

  /// The owned values may be an empty view without any.
  Index columns() const { return Kind == Flow::broadcast ? out_.columns : in_.columns; }
  Listed listed(Lists const& lists) const { return {lists.ref(), in_, out_, operation_}; }
  Field<T> in_buffer(Index first, Index rows) const { return {buffer_.data + first * columns(), rows, columns()}; }
  Field<T> parts() const { return in_buffer(plan_.borders.size + 2 * plan_.ties.size, plan_.border_parts.items.size); }

  BorderKernels<Kind, T, Operation> border_kernels() const {
    Index const ties = plan_.ties.size;
    return {parts().rows == 0 ? listed(plan_.border_rows)
                              : Listed{plan_.border_parts.ref(), parts().as_const(), parts(), operation_},
            in_,
            out_,
            plan_.borders.data,
            plan_.ties.data,
            plan_.comm->rank(),
            in_buffer(2 * ties, plan_.borders.size),
            in_buffer(0, ties),
            in_buffer(ties, ties)};
  }

  Plan const& plan_;
  Ctx ctx_;
  Link<Ctx> link_;
  Field<T const> in_;
  Field<T> out_;
  Operation operation_;
  Array<T> buffer_;
};

} // namespace hashgraph::detail
