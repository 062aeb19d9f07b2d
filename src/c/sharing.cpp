// The sharings of the C interface.
#include "boundary.hpp"
#include "keys.hpp"

#include <hashgraph/detail/sharing/calls.hpp>
#include <hashgraph/detail/sharing/set_up.hpp>

#include <memory>

struct hashgraph_sharing { // NOLINT(readability-identifier-naming)
  std::shared_ptr<hashgraph::detail::SharingPlan<hashgraph::detail::c::Space> const> plan;
  mutable hashgraph::Workspace workspace;
};

namespace hashgraph::detail::c {

/// One kernel for all three, whose branch every thread takes alike.
struct Operation {
  hashgraph_op op;

  template <class T>
  KOKKOS_FORCEINLINE_FUNCTION T operator()(T a, T b) const {
    if (op != HASHGRAPH_SUM) return op == HASHGRAPH_MIN ? min(a, b) : max(a, b);
    if constexpr (std::is_integral_v<T>) {
      return static_cast<T>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b));
    } else {
      return a + b;
    }
    HASHGRAPH_UNREACHABLE;
  }
};

template <class T>
void combine_as(hashgraph_sharing const& sharing, void* data, int components, hashgraph_type type, hashgraph_op op) {
  Items const items{"rows", data, static_cast<Index>(sharing.plan->slots.size()), components * bytes_of<T>};
  Array<char> rows;
  // The neighbours wait for this rank whatever is wrong here.
  Fault fault;
  fault.attempt([&] {
    if (type < HASHGRAPH_INT32 || type > HASHGRAPH_DOUBLE) fail(int{type}, " is no hashgraph_type");
    if (op < HASHGRAPH_SUM || op > HASHGRAPH_MAX) fail(int{op}, " is no hashgraph_op");
    if (components < 1) fail("components is ", components, ", but must be at least 1");
    rows = on_device(context(&sharing.workspace), items, sizeof(T));
  });
  Field<T> const field{rows.as<T>().data, items.size, components};
  Ctx const ctx{{Exec{}, sharing.plan->options, &sharing.workspace}};
  GatherScatter<Flow::combine, Ctx, T, Operation> call(*sharing.plan, ctx, field.as_const(), field, {op});
  call.begin(fault.happened() ? fault.cause.data() : nullptr, static_cast<std::uint32_t>(op));
  call.finish();
  write_back(ctx, rows, items);
}

template <class T>
void write_for_rows(Ctx const& ctx, Kokkos::View<Index*, Space> const& slots, T const* of_slots, Items const& items) {
  if (items.data == nullptr) return;
  auto const room = room_for(ctx, items, sizeof(T), sizeof(T));
  T* const out = room.as<T>().data;
  Index const* const slot = slots.data();
  for_each(
      ctx, "hashgraph::c::number_rows", items.size, KOKKOS_LAMBDA(Index row) { out[row] = of_slots[slot[row]]; });
  write_back(ctx, room, items);
}

} // namespace hashgraph::detail::c

using namespace hashgraph::detail;    // NOLINT(google-build-using-namespace)
using namespace hashgraph::detail::c; // NOLINT(google-build-using-namespace)

int hashgraph_sharing_create(MPI_Comm comm, void const* keys, int64_t n, int key_bytes, hashgraph_sharing** out) {
  if (out != nullptr) *out = nullptr;
  return guarded([&] {
    auto made = run_on_duplicate(comm, "sharing_create", 0, [&](auto const& own) {
      if (out == nullptr) fail("out is NULL");
      Ctx const ctx = context();
      agree_on_widths(*own, key_bytes, 0);
      auto handle = std::make_unique<hashgraph_sharing>();
      handle->plan = with_key_type(key_bytes, ctx.options, [&](auto const& empty) {
        using Key = typename std::decay_t<decltype(empty)>::Key;
        return plan_sharing(ctx, own, empty,
                            padded(ctx, {"keys", keys, n, key_bytes}, sizeof(Key)).template as<Key const>(), nullptr);
      });
      return handle;
    });
    *out = made.release();
  });
}

// NOLINTNEXTLINE(readability-non-const-parameter)
int hashgraph_sharing_number(hashgraph_sharing const* sharing, int64_t* id_of_each_row, int* owner_of_each_row,
                             int64_t* size) {
  return guarded([&] {
    auto const& plan = *required(sharing, "sharing_number").plan;
    run_named("sharing_number", [&] {
      Ctx const ctx = context();
      auto const rows = static_cast<Index>(plan.slots.size());
      write_for_rows(ctx, plan.slots, plan.ids.data(), {"id_of_each_row", id_of_each_row, rows, sizeof(int64_t)});
      write_for_rows(ctx, plan.slots, plan.owners.data(), {"owner_of_each_row", owner_of_each_row, rows, sizeof(int)});
    });
    if (size != nullptr) *size = plan.size;
  });
}

int hashgraph_sharing_combine(hashgraph_sharing const* sharing, void* rows, int components, hashgraph_type type,
                              hashgraph_op op) {
  return guarded([&] {
    auto* const combine = type == HASHGRAPH_INT32   ? combine_as<std::int32_t>
                          : type == HASHGRAPH_INT64 ? combine_as<std::int64_t>
                          : type == HASHGRAPH_FLOAT ? combine_as<float>
                                                    : combine_as<double>;
    required(sharing, "sharing_combine");
    run_named("sharing_combine", [] { context(); });
    combine(*sharing, rows, components, type, op);
  });
}

int hashgraph_sharing_destroy(hashgraph_sharing* sharing) {
  return guarded([&] {
    // Kokkos would abort.
    if (sharing != nullptr) run_named("sharing_destroy", [] { context(); });
    delete sharing;
  });
}
