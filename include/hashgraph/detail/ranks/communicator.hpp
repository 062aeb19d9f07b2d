// The library's own copy of a communicator, and the rule that makes every error collective.
//
// Each communication starts with `agree()`, and so does the end of each call. A rank that fails,
// wherever it is, goes straight to the agreement that the others reach next, and all throw there.
// Nothing between an agreement and the end of its communication may throw.
#pragma once

#include <hashgraph/detail/base/errors.hpp>

#include <mpi.h>

#include <cstdint>
#include <exception>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace hashgraph::detail {

bool mpi_is_running();
void require_mpi(char const* call);

/// Throws unless `status` is MPI_SUCCESS.
void check_mpi(int status, char const* function);

class Communicator {
public:
  /// Collective; allocates nothing, so that no rank can fail before it can tell the others.
  Communicator(MPI_Comm parent, char const* call);
  Communicator(Communicator&& other) noexcept;
  Communicator& operator=(Communicator&&) = delete;
  ~Communicator();

  MPI_Comm get() const { return comm_; }
  int rank() const { return rank_; }
  int size() const { return size_; }
  bool same_ranks_as(Communicator const& other) const;

  /// Runs a collective call. `signature` tells its types apart from those of another call of that name.
  template <class Body>
  auto run(char const* call, std::uint32_t signature, Body const& body) const {
    begin(call, signature);
    try {
      if constexpr (std::is_void_v<decltype(body())>) {
        body();
        agree();
      } else {
        auto result = body();
        agree();
        return result;
      }
    } catch (std::exception const& error) {
      if (!state_.agreed_on_failure) agree(cause_of(error));
      throw;
    }
  }

  /// Throws the same Error on all ranks if one of them gives a cause or is in another call.
  void agree(char const* cause = nullptr) const;

  std::vector<std::int64_t> all_gather(std::int64_t mine) const;
  std::vector<std::int64_t> all_to_all(std::vector<std::int64_t> const& for_each_rank) const;
  std::vector<std::int64_t> maximum(std::vector<std::int64_t> values) const;

private:
  struct CallState {
    char const* name = "";
    int tag = 0;
    bool agreed_on_failure = false;
  };

  void begin(char const* call, std::uint32_t signature) const;

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
  mutable CallState state_;
};

/// Runs `body(std::shared_ptr<Communicator const>)` as a collective call on a new duplicate of `parent`.
template <class Body>
auto run_on_duplicate(MPI_Comm parent, char const* call, std::uint32_t signature, Body const& body) {
  Communicator on_stack(parent, call);
  std::shared_ptr<Communicator const> shared;
  try {
    shared = std::make_shared<Communicator const>(std::move(on_stack));
  } catch (std::bad_alloc const&) {
    on_stack.run(call, signature, [] { throw std::bad_alloc(); }); // NOLINT(bugprone-use-after-move): not moved
  }
  return shared->run(call, signature, [&] { return body(shared); });
}

} // namespace hashgraph::detail
