#include <hashgraph/detail/sharing/transfer.hpp>

namespace hashgraph::detail {

char const* name_of(Flow flow) {
  return flow == Flow::combine ? "combine" : flow == Flow::reduce ? "reduce" : "broadcast";
}

void check_shapes(Flow flow, Shape in, Shape out, Index rows, Index owned) {
  Shape const of_rows = flow == Flow::broadcast ? out : in;
  Shape const of_owned = flow == Flow::broadcast ? in : out;
  if (of_rows.rows != rows) fail("the lengths differ: ", rows, " rows, but ", of_rows.rows, " values");
  if (flow != Flow::combine && of_owned.rows != owned)
    fail("the lengths differ: ", owned, " owned slots, but ", of_owned.rows, " values");
  if (in.columns != out.columns && in.rows != 0 && out.rows != 0)
    fail("the rows have ", of_rows.columns, " components, but the owned values ", of_owned.columns);
}

void Neighbourhood::complete_unfinished() const {
  if (unfinished != nullptr) unfinished->complete();
}

void Transfer::begin(char const* cause, std::uint32_t operation) {
  neighbours_.complete_unfinished();
  neighbours_.comm->require_usable(name_of(flow_));
  shape_ = shape() + 1009 * operation;
  mine_.rank = neighbours_.comm->rank();
  if (cause != nullptr) mine_.set(mine_.rank, cause);
  mine_.attempt([&] { cargo_ = pack(); });
  Pattern const& pattern = flow_ == Flow::combine  ? neighbours_.combine
                           : flow_ == Flow::reduce ? neighbours_.reduce
                                                   : neighbours_.broadcast;
  flight_.emplace(channel(), pattern, cargo_, shape_, mine_, heard_);
  neighbours_.unfinished = this;
  flight_->receive_early();
  mine_.attempt([&] { work_inside(); });
  flight_->receive_early();
}

void Transfer::complete() noexcept {
  if (neighbours_.unfinished != this) return;
  neighbours_.unfinished = nullptr;
  auto const end_round = [&](bool from_owners) {
    flight_->finish();
    // An owner passes on a fault that it has heard of.
    if (heard_.happened()) mine_.set(heard_.rank, heard_.cause.data());
    mine_.attempt([&] { unpack(from_owners); });
  };
  try {
    neighbours_.comm->require_usable(name_of(flow_));
    mine_.attempt([&] { enter_gpu(); }); // the caller may have moved to another since `begin`
    end_round(false);
    if (flow_ != Flow::combine) cargo_.item_bytes = 0;
    flight_.emplace(channel(), neighbours_.from_owners, cargo_, shape_, mine_, heard_);
    end_round(true);
  } catch (std::exception const& error) {
    mine_.set(mine_.rank, cause_of(error));
  }
}

void Transfer::finish() {
  complete();
  if (mine_.happened()) fail("hashgraph::", name_of(flow_), ": on rank ", mine_.rank, ": ", mine_.cause.data());
}

} // namespace hashgraph::detail
