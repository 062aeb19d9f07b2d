// Running a transfer on the caller's views: at once, or in two steps.
#pragma once

#include <hashgraph/detail/sharing/gather_scatter.hpp>

#include <memory>
#include <new>
#include <utility>

namespace hashgraph::detail {

/// `cause` makes it fail, on the neighbours too.
template <Flow Kind, class Space, class Exec, class In, class Out, class Operation>
void transfer(SharingPlan<Space> const& plan, Exec const& exec, In const& in, Out const& out,
              Operation const& operation, Workspace* workspace, char const* cause = nullptr) {
  using T = KeyOf<Out>;
  auto const from = field_of<T const, Exec>(in);
  auto const to = field_of<T, Exec>(out);
  if (!plan.comm) return run_named(name_of(Kind), [&] { check_shapes(Kind, from.shape(), to.shape(), 0, 0); });
  GatherScatter<Kind, Context<Exec, Space>, T, Operation> call(plan, {exec, plan.options, workspace}, from, to,
                                                               operation);
  call.begin(cause);
  call.finish();
}

class Pending {
public:
  Pending() = default;
  explicit Pending(std::shared_ptr<Transfer> transfer) : transfer_(std::move(transfer)) {}
  Pending(Pending&&) = default;
  Pending& operator=(Pending&&) = default;
  Pending(Pending const&) = delete;
  Pending& operator=(Pending const&) = delete;
  ~Pending() = default;

  /// A second call does nothing.
  void finish() {
    if (auto const transfer = std::exchange(transfer_, nullptr)) transfer->finish();
  }

private:
  std::shared_ptr<Transfer> transfer_;
};

/// A transfer with what must outlive it.
template <class Space, class Exec, class Rows, class Operation, class T = KeyOf<Rows>>
struct KeptTransfer {
  std::shared_ptr<SharingPlan<Space> const> plan;
  Rows rows;
  GatherScatter<Flow::combine, Context<Exec, Space>, T, Operation> call;

  KeptTransfer(decltype(plan) shared, Exec const& exec, Rows view, Operation const& operation, Workspace* workspace)
      : plan(std::move(shared)), rows(std::move(view)),
        call(*plan, {exec, plan->options, workspace}, field_of<T const, Exec>(rows), field_of<T, Exec>(rows),
             operation) {}
};

/// `shared` owns the plan, unless that is the empty one.
template <class Space, class Exec, class Rows, class Operation>
Pending begin_combine(std::shared_ptr<SharingPlan<Space> const> const& shared, SharingPlan<Space> const& plan,
                      Exec const& exec, Rows const& rows, Operation const& operation, Workspace* workspace) {
  std::shared_ptr<KeptTransfer<Space, Exec, Rows, Operation>> kept;
  try {
    if (shared)
      kept = std::make_shared<typename decltype(kept)::element_type>(shared, exec, rows, operation, workspace);
  } catch (std::bad_alloc const&) {
    // The neighbours hear of it below.
  }
  if (!kept) {
    transfer<Flow::combine>(plan, exec, rows, rows, operation, workspace, "out of host memory");
    return {};
  }
  kept->call.begin();
  return Pending({kept, &kept->call});
}

} // namespace hashgraph::detail
