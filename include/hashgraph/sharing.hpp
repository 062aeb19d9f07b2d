/// @file
/// Numbering and gather-scatter for keys that several ranks hold.
#pragma once

#include <hashgraph/detail/sharing/calls.hpp>
#include <hashgraph/detail/sharing/set_up.hpp>
#include <hashgraph/detail/sharing/sharers.hpp>

#include <mpi.h>

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace hashgraph {

/// Leaves the rows that hold one key out of a Sharing, as gslib does with the id 0. Their slot is -1, they have no id
/// and no owner, and no call touches their values.
/// @param keys A view of this rank's keys.
/// @param key The key whose rows take no part on this rank.
/// @return What to give to the constructor of a Sharing in place of `keys`.
/// @ingroup sharing
template <class Keys>
detail::Excepting<Keys> except(Keys const& keys, detail::KeyOf<Keys> const& key) {
  return {keys, key};
}

/// Gives each key that the ranks hold one id and one owner, and combines values over all copies of a key. Its typical
/// keys are the vertices of a mesh, listed once for each cell that has them.
///
/// A *row* is one element of the keys that a rank brings, and a *slot* is one of that rank's different keys. The
/// *owner* of a key is one of the ranks that hold it. A rank's *neighbours* are the other ranks that hold any of its
/// keys, except that the sharers of a key on more than 32 ranks talk only to its owner.
///
/// A Sharing never changes. Its copies share its memory and its duplicate of the communicator, so all ranks make the
/// calls on them in one order, and destroy the last copy collectively. Like a view, it must go before Kokkos is
/// finalised. It heeds the options of the path, the transport and the routing. No result depends on those, or on the
/// number of threads.
///
/// @par Values
/// In combine(), begin_combine(), reduce() and broadcast(), the first index of a view is the row or the slot, and any
/// others are its components. A view of rank 2 may have any layout. From rank 3 on, the components must be evenly
/// spaced as if they had one index, with the last or the first index fastest, and alike on all ranks. No two views of a
/// call may overlap.
///
/// @par Folds
/// An operation is a functor `T(T, T)` that kernels can call. It must be associative, and sees a key's rows by rank and
/// then by index. All copies of a key get the same bits, run after run. But each rank folds its own rows first, so
/// floating-point sums may round differently on another number of ranks, even under Options::stable.
///
/// @par Costs
/// Those four calls use no MPI collective. They send one message to each neighbour, unless Options::max_message_bytes
/// cuts it up, and the owner of a key on more than 32 ranks answers in a second. With a workspace, a repeated call
/// allocates nothing and costs a GPU one wait, and combine() takes at most three launches, however many its views. A
/// second message adds one wait and one launch. Kokkos' Threads back end may itself allocate a string in each launch.
///
/// @par Who throws
/// @anchor sharing_errors
/// In those four calls, a rank with wrong arguments or no memory throws, and so do its neighbours, with its cause. An
/// owner that answers in a second message passes that on. Neighbours that are in different calls, or whose values
/// differ in size, both throw; but only a hash tells apart rows of over 8 bytes whose sizes are within a quarter of
/// each other. All other ranks get their right answers. Wrong arguments leave that rank's values as they were, the
/// outputs of the others that throw are unspecified, and the Sharing stays usable.
/// @tparam MemorySpace The Kokkos memory space that holds its arrays.
/// @ingroup sharing
template <class MemorySpace = Kokkos::DefaultExecutionSpace::memory_space>
class Sharing {
  using Space = detail::MemoryOf<MemorySpace>;
  using Plan = detail::SharingPlan<Space>;

public:
  /// Where its arrays are stored.
  using memory_space = MemorySpace;

  /// What begin_combine() returns, which can be moved but not copied. Its `void finish()` completes the call, and waits
  /// and throws as combine() does. A second `finish()` does nothing. If it is dropped unfinished, it waits all the
  /// same, but reports no error.
  using pending_type = detail::Pending;

  /// An empty one, without rows, whose calls do not communicate.
  Sharing() = default;

  /// Finds out which ranks hold each key, and lets a hash pick its owner among them.
  /// @param_comm @param_exec
  /// @param keys A view of any number of any keys, or what except() returns. The keys are not kept.
  /// @params_optional
  /// @waits For `exec` and for the other ranks, until all its work is done.
  /// @collective Each rank sends each of its different keys once.
  /// @usual_errors It also throws if a rank has more than 2^31 - 1 rows.
  template <class Exec, class Keys, class Hash = Murmur3<detail::KeyOf<Keys>>,
            class Equal = KeyEqual<detail::KeyOf<Keys>>>
  Sharing(MPI_Comm comm, Exec const& exec, Keys const& keys, Options const& options = {},
          Workspace* workspace = nullptr, Hash const& hash = {}, Equal const& equal = {})
      : plan_(
            detail::set_up_sharing<MemorySpace>(comm, exec, keys, detail::NoView{}, options, workspace, hash, equal)) {}

  /// Does the same, but only a rank that has a row of a key's highest priority can own that key.
  /// @param_comm @param_exec
  /// @param keys A view of any number of any keys, or what except() returns. The keys are not kept.
  /// @param priorities A view with an `int` for each row. All ranks must use this constructor if one does.
  /// @params_optional
  /// @waits For `exec` and for the other ranks, until all its work is done.
  /// @collective Each rank sends each of its different keys once, with its highest priority.
  /// @usual_errors It also throws if a rank has more than 2^31 - 1 rows, or if `priorities` is not as long as `keys`.
  template <class Exec, class Keys, class Priorities, class Hash = Murmur3<detail::KeyOf<Keys>>,
            class Equal = KeyEqual<detail::KeyOf<Keys>>, class = detail::IfView<Priorities>>
  Sharing(MPI_Comm comm, Exec const& exec, Keys const& keys, Priorities const& priorities, Options const& options = {},
          Workspace* workspace = nullptr, Hash const& hash = {}, Equal const& equal = {})
      : plan_(detail::set_up_sharing<MemorySpace>(comm, exec, keys, priorities, options, workspace, hash, equal)) {}

  /// The number of different keys over all ranks.
  std::int64_t size() const { return plan().size; }

  /// The number of this rank's slots. The owned ones come first, in the order of their first rows, and the others by
  /// id.
  std::int64_t local_size() const { return plan().local_size; }
  /// The number of slots that this rank owns.
  std::int64_t owned_size() const { return plan().owned_size; }
  /// The id of the first owned slot. Owned slot i has the id `first_id() + i`, and ids ascend with the owner's rank.
  std::int64_t first_id() const { return plan().first_id; }

  /// The ranks that combine() talks to, in ascending order.
  std::vector<int> neighbours() const { return plan().ranks(); }

  /// The slot of each row, or -1 for an excepted row. The views of slots(), ids() and owners() may outlive the Sharing.
  /// The first call that needs any of them makes all three, which reduce(), broadcast() and sharers() do too.
  /// @local
  /// @waits If it makes the views, for the default instance of the memory space's execution space.
  /// @allocates If it makes the views, 8 bytes for each row and 16 for each slot.
  /// @errors Throws Error if it has to make the views and cannot, as when memory runs out.
  Kokkos::View<std::int64_t const*, Space> slots() const { return detail::numbering_for("slots", plan()).slots; }
  /// The id of each slot, from 0 up to size(). It waits, allocates and throws as slots() does.
  Kokkos::View<std::int64_t const*, Space> ids() const { return detail::numbering_for("ids", plan()).ids; }
  /// The rank that owns each slot. It waits, allocates and throws as slots() does.
  Kokkos::View<int const*, Space> owners() const { return detail::numbering_for("owners", plan()).owners; }

  /// Lists the ranks that hold each slot's key.
  /// @param_exec @param_workspace
  /// @return A list for each slot, in ascending order, which includes this rank.
  /// @waits For earlier calls that are pending, for `exec` and for the other ranks. Its last kernel may still be
  /// queued.
  /// @collective The owner of a key on more than 32 ranks sends the list to each of them.
  /// @usual_errors
  template <class Exec>
  Retrieved<int, Space> sharers(Exec const& exec, Workspace* workspace = nullptr) const {
    auto const list = [&] {
      return detail::list_sharers(detail::make_context<Space>(exec, plan().options, workspace), plan());
    };
    plan().complete_unfinished();
    return plan_ ? plan_->comm->run("sharers", 0, list) : detail::run_named("sharers", list);
  }

  /// Gives each row the fold of all rows of its key, on all ranks. Rows whose key occurs only once are not touched.
  /// @param_exec
  /// @param rows A view with the values of each row, which are replaced. It may also be a `std::array` of views of one
  /// type and shape, which then travel in one message.
  /// @param operation An associative functor of two values.
  /// @param_workspace
  /// @waits_as_transfer @with_neighbours @transfer_errors
  template <class Exec, class Rows, class Operation>
  void combine(Exec const& exec, Rows const& rows, Operation const& operation, Workspace* workspace = nullptr) const {
    detail::transfer<detail::TransferKind::combine>(plan(), exec, detail::values_in_place<Exec>(rows), operation,
                                                    workspace);
  }

  /// Begins a combine(), so that you can work while its messages travel. Until `finish()`, keep the workspace alive,
  /// and use only the rows whose key occurs once. Several calls may be pending, each with views of its own. All ranks
  /// begin them in one order, and each finishes them in any. `docs/reference.md` has the limits of that.
  /// @param_exec
  /// @param rows,operation As for combine().
  /// @param_workspace
  /// @return The pending call, whose `finish()` completes it.
  /// @waits For `exec`, if the rank has neighbours, so that its messages are ready. It waits for no other rank, unless
  /// MPI's tags cannot tell one more pending call apart: then it first completes the oldest.
  /// @with_neighbours
  /// @errors `finish()` throws what combine() would. This call throws Error only if the Sharing is an empty one and
  /// `rows` is not, or if MPI or the host's memory has failed.
  template <class Exec, class Rows, class Operation>
  [[nodiscard]] pending_type begin_combine(Exec const& exec, Rows const& rows, Operation const& operation,
                                           Workspace* workspace = nullptr) const {
    return detail::begin_combine(plan_, plan(), exec, rows, operation, workspace);
  }

  /// Folds all rows of each key into one element on the key's owner.
  /// @param_exec
  /// @param rows A view with the values of each row.
  /// @param owned A view of owned_size() elements, with the same components. Each is set to the fold of its slot's key.
  /// @param operation An associative functor of two values.
  /// @param_workspace
  /// @waits_as_transfer @with_neighbours @transfer_errors
  template <class Exec, class Rows, class Owned, class Operation>
  void reduce(Exec const& exec, Rows const& rows, Owned const& owned, Operation const& operation,
              Workspace* workspace = nullptr) const {
    detail::transfer<detail::TransferKind::reduce>(plan(), exec, detail::values_from_to<Exec>(rows, owned), operation,
                                                   workspace);
  }

  /// Copies each key's element from its owner to all its rows, on all ranks.
  /// @param_exec
  /// @param owned A view of owned_size() elements, one for each slot that this rank owns.
  /// @param rows A view with the same components, in which each row is set.
  /// @param_workspace
  /// @waits_as_transfer @with_neighbours @transfer_errors
  template <class Exec, class Owned, class Rows>
  void broadcast(Exec const& exec, Owned const& owned, Rows const& rows, Workspace* workspace = nullptr) const {
    detail::transfer<detail::TransferKind::broadcast>(plan(), exec, detail::values_from_to<Exec>(owned, rows),
                                                      detail::NoValue{}, workspace);
  }

private:
  Plan const& plan() const {
    static Plan const none{};
    return plan_ ? *plan_ : none;
  }

  std::shared_ptr<Plan const> plan_;
};

} // namespace hashgraph
