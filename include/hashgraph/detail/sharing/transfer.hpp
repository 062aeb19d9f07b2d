// The order of work and messages in `combine`, `reduce` and `broadcast`, and what becomes of their errors.
#pragma once

#include <hashgraph/detail/sharing/plan.hpp>

#include <optional>

namespace hashgraph::detail {

enum class Flow { combine, reduce, broadcast };

char const* name_of(Flow flow);

struct Shape {
  Index rows;
  Index columns;
};

void check_shapes(Flow flow, Shape in, Shape out, Index rows, Index owned);

class Transfer {
public:
  Transfer(Flow flow, Neighbourhood const& neighbours) : flow_(flow), neighbours_(neighbours) {}
  Transfer(Transfer const&) = delete;
  Transfer& operator=(Transfer const&) = delete;
  virtual ~Transfer() = default;

  /// Waits for no other rank, unless an earlier transfer is unfinished, which it first completes. A cause makes it
  /// fail. So does a neighbour with another `operation`, where those have numbers.
  void begin(char const* cause = nullptr, std::uint32_t operation = 0);

  /// Waits for the neighbours, unless it has already.
  void complete() noexcept;

  /// The same, and throws if they or this rank have failed.
  void finish();

protected:
  virtual Channel const& channel() const = 0;
  virtual void enter_gpu() const = 0;
  virtual std::uint32_t shape() const = 0;
  /// Checks the arguments, and writes what is to be sent.
  virtual Column pack() = 0;
  /// Needs no message.
  virtual void work_inside() = 0;
  /// After the first round, and after the second.
  virtual void unpack(bool from_owners) = 0;

private:
  Flow flow_;
  Neighbourhood const& neighbours_;
  Column cargo_;
  std::uint32_t shape_ = 0;
  Fault mine_;
  Fault heard_;
  std::optional<Flight> flight_;
};

} // namespace hashgraph::detail
