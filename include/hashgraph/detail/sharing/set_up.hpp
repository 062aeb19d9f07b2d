// The five steps from a rank's keys to its plan. Only the first two see a key.
#pragma once

#include <hashgraph/detail/base/views.hpp>
#include <hashgraph/detail/sharing/row_lists.hpp>
#include <hashgraph/detail/sharing/ties.hpp>

#include <memory>
#include <utility>

namespace hashgraph::detail {

template <class Ctx, class View>
Array<int const> priorities_of(Ctx const& ctx, View const& priorities, Index keys) {
  auto array = input_of<int>(ctx, priorities);
  if (array.size != keys) fail("the lengths differ: ", keys, " keys, but ", array.size, " priorities");
  return array;
}

template <class Ctx>
Array<int const> priorities_of(Ctx const& /*ctx*/, NoView /*none*/, Index /*keys*/) {
  return {};
}

/// Collective. It is compiled once, whatever the keys.
template <class Ctx, class Space>
void plan_from_notices(Ctx const& ctx, LocalKeys const& keys, Array<Notice const> const& notices,
                       SharingPlan<Space>& plan) {
  plan_ties(ctx, notices, plan);
  auto const first_ties = find_first_ties(ctx, notices, keys.size());
  Standing const standing{first_ties.data, notices.data, plan.comm->rank()};
  auto const slots_of_keys = number_slots(ctx, keys, standing, plan);
  list_rows(ctx, keys, standing, slots_of_keys.data, plan);
  ctx.fence();
}

/// Collective. `priorities` is null on all ranks or on none.
template <class Ctx, class Storage, class Key, class Space = typename Ctx::memory_space>
std::shared_ptr<SharingPlan<Space> const> plan_sharing(Ctx ctx, std::shared_ptr<Communicator const> const& comm,
                                                       Storage const& empty, Array<Key const> const& keys,
                                                       Array<int const> const* priorities) {
  Region const region("hashgraph::sharing");
  auto const plan = std::make_shared<SharingPlan<Space>>();
  plan->options = ctx.options;
  // Every grouping here must keep its order.
  ctx.options.stable = true;
  plan->slots = allocate_view<Index, Space>("hashgraph::plan::slots", checked_places(keys.size, "keys"));
  LocalKeys local{};
  local.rows = {plan->slots.data()};
  auto different = find_local_keys(ctx, empty, keys, local);
  auto const highest = priorities != nullptr ? highest_priorities(ctx, local, *priorities) : Array<Counter const>{};

  Partition partition;
  partition.comm = comm;
  auto const notices =
      ask_brokers(ctx, partition, empty, std::move(different), priorities != nullptr ? &highest : nullptr);
  static_cast<Network&>(*plan) = partition;
  plan_from_notices(ctx, local, notices, *plan);
  return plan;
}

/// The same, from the caller's views.
template <class Given, class Exec, class Keys, class Priorities, class Hash, class Equal, class Space = MemoryOf<Given>>
std::shared_ptr<SharingPlan<Space> const> set_up_sharing(MPI_Comm parent, Exec const& exec, Keys const& keys,
                                                         Priorities const& priorities, Options const& options,
                                                         Workspace* workspace, Hash const& hash, Equal const& equal) {
  require_memory_space<Given>();
  using Key = KeyOf<Keys>;
  static_assert(is_storable<Key>, "hashgraph: the key type must be trivially copyable.");
  constexpr bool has_priorities = !std::is_same_v<Priorities, NoView>;
  return run_on_duplicate(parent, "Sharing", 2 * sizeof(Key) + has_priorities, [&](auto const& comm) {
    auto const ctx = make_context<Space>(exec, options, workspace);
    auto const input = input_of<Key>(ctx, keys);
    auto const given = priorities_of(ctx, priorities, input.size);
    return plan_sharing(ctx, comm, Storage<Key, NoValue, Hash, Equal>{options, {hash}, equal, nullptr}, input,
                        has_priorities ? &given : nullptr);
  });
}

} // namespace hashgraph::detail
