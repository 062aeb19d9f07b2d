#include <hashgraph/detail/ranks/communicator.hpp>

#include <array>
#include <cstddef>
#include <cstdio>
#include <string_view>

namespace hashgraph::detail {

bool mpi_is_running() {
  int initialized = 0;
  int finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return initialized != 0 && finalized == 0;
}

void require_mpi(char const* call) {
  if (!mpi_is_running()) fail("hashgraph::", call, ": MPI is not initialised, or already finalised");
}

void check_mpi(int status, char const* function) {
  if (status == MPI_SUCCESS) return;
  std::array<char, MPI_MAX_ERROR_STRING> text{};
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  fail(function, " failed: ", text.data());
}

Communicator::Communicator(MPI_Comm parent, char const* call) {
  require_mpi(call);
  run_named(call, [&] {
    if (parent == MPI_COMM_NULL) fail("the communicator is MPI_COMM_NULL");
    int is_inter = 0;
    check_mpi(MPI_Comm_test_inter(parent, &is_inter), "MPI_Comm_test_inter");
    if (is_inter != 0) fail("the communicator is an intercommunicator");
    check_mpi(MPI_Comm_dup(parent, &comm_), "MPI_Comm_dup");
  });
  MPI_Comm_set_errhandler(comm_, MPI_ERRORS_RETURN);
  MPI_Comm_rank(comm_, &rank_);
  MPI_Comm_size(comm_, &size_);
}

Communicator::Communicator(Communicator&& other) noexcept
    : comm_(std::exchange(other.comm_, MPI_COMM_NULL)), rank_(other.rank_), size_(other.size_) {}

Communicator::~Communicator() {
  if (comm_ != MPI_COMM_NULL && mpi_is_running()) MPI_Comm_free(&comm_);
}

bool Communicator::same_ranks_as(Communicator const& other) const {
  int relation = MPI_UNEQUAL;
  check_mpi(MPI_Comm_compare(comm_, other.comm_, &relation), "MPI_Comm_compare");
  return relation == MPI_IDENT || relation == MPI_CONGRUENT;
}

void Communicator::begin(char const* call, std::uint32_t signature) const {
  require_mpi(call);
  for (char const letter : std::string_view(call)) signature = signature * 31 + static_cast<unsigned char>(letter);
  state_ = {call, static_cast<int>(signature % INT32_MAX), false};
}

void Communicator::agree(char const* cause) const {
  std::array<int, 3> least{cause != nullptr ? rank_ : size_, state_.tag, -state_.tag};
  if (size_ > 1) check_mpi(MPI_Allreduce(MPI_IN_PLACE, least.data(), 3, MPI_INT, MPI_MIN, comm_), "MPI_Allreduce");
  int const failed_rank = least[0];
  bool const same_call = least[1] == -least[2];
  if (failed_rank == size_ && same_call) return;

  state_.agreed_on_failure = true;
  if (!same_call) fail("hashgraph: the ranks are in different collective calls, or use different key or value types");
  // Of fixed size, since memory may be what ran out.
  std::array<char, 1024> text{};
  if (rank_ == failed_rank) std::snprintf(text.data(), text.size(), "%s", cause);
  check_mpi(MPI_Bcast(text.data(), static_cast<int>(text.size()), MPI_CHAR, failed_rank, comm_), "MPI_Bcast");
  fail("hashgraph::", state_.name, ": on rank ", failed_rank, ": ", text.data());
}

std::vector<std::int64_t> Communicator::all_gather(std::int64_t mine) const {
  std::vector<std::int64_t> all(static_cast<std::size_t>(size_));
  agree();
  check_mpi(MPI_Allgather(&mine, 1, MPI_INT64_T, all.data(), 1, MPI_INT64_T, comm_), "MPI_Allgather");
  return all;
}

std::vector<std::int64_t> Communicator::all_to_all(std::vector<std::int64_t> const& for_each_rank) const {
  std::vector<std::int64_t> received(static_cast<std::size_t>(size_));
  agree();
  check_mpi(MPI_Alltoall(for_each_rank.data(), 1, MPI_INT64_T, received.data(), 1, MPI_INT64_T, comm_), "MPI_Alltoall");
  return received;
}

std::vector<std::int64_t> Communicator::maximum(std::vector<std::int64_t> values) const {
  agree();
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_INT64_T, MPI_MAX, comm_),
            "MPI_Allreduce");
  return values;
}

} // namespace hashgraph::detail
