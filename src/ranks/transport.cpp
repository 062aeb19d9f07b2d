#include <hashgraph/detail/base/check_options.hpp>
#include <hashgraph/detail/ranks/transport.hpp>

#include <array>
#include <cstdlib>
#include <string_view>

#if defined(OPEN_MPI) && __has_include(<mpi-ext.h>)
#include <mpi-ext.h>
#endif

namespace hashgraph::detail {
namespace {

bool query_cuda_support() {
#if defined(OPEN_MPI) && defined(MPIX_CUDA_AWARE_SUPPORT) && MPIX_CUDA_AWARE_SUPPORT
  return MPIX_Query_cuda_support() == 1;
#elif defined(MPIX_GPU_SUPPORT_CUDA)
  // MPICH's CUDA-named query can assert before 4.0; this one cannot.
  int supported = 0;
  return MPIX_GPU_query_support(MPIX_GPU_SUPPORT_CUDA, &supported) == MPI_SUCCESS && supported != 0;
#else
  return false;
#endif
}

} // namespace

MpiFacts facts_of_this_mpi() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> version{};
  int length = 0;
  check_mpi(MPI_Get_library_version(version.data(), &length), "MPI_Get_library_version");
  return {version.data(), [](char const* name) { return std::getenv(name); }, query_cuda_support};
}

bool accepts_cuda_buffers(MpiFacts const& facts) {
  auto const named = [&](char const* name) { return facts.version.find(name) != std::string::npos; };
  auto const switched_on = [&](char const* variable) {
    char const* const value = facts.environment(variable);
    return value != nullptr && std::string_view(value) == "1";
  };
  // The derived libraries come first: they also carry their parent's name, and its query misleads.
  if (named("Spectrum")) return switched_on("OMPI_MCA_pml_pami_enable_cuda");
  if (named("CRAY MPICH") || named("Cray MPICH")) return switched_on("MPICH_GPU_SUPPORT_ENABLED");
  if (named("MVAPICH2")) return switched_on("MV2_USE_CUDA");
  return (named("Open MPI") || named("MPICH")) && facts.reports_cuda_support();
}

Transport choose_transport(Transport option, MemoryKind memory, MpiFacts const& facts) {
  if (option != Transport::automatic) return option;
  char const* const variable = facts.environment("HASHGRAPH_TRANSPORT");
  std::string_view const asked = variable != nullptr ? variable : "";
  if (asked == "direct") return Transport::direct;
  if (asked == "staged") return Transport::staged;
  if (!asked.empty() && asked != "automatic") {
    fail("HASHGRAPH_TRANSPORT is '", asked, "', but must be automatic, direct or staged");
  }
  bool const accepted = memory == MemoryKind::host || (memory == MemoryKind::cuda && accepts_cuda_buffers(facts));
  return accepted ? Transport::direct : Transport::staged;
}

Transport agree_on_settings(Communicator const& comm, Options const& options, MemoryKind memory) {
  Transport const mine = choose_transport(options.transport, memory, facts_of_this_mpi());
  if (comm.size() == 1) return mine;
  // The greatest of a value and of its complement give the greatest and the least.
  auto const fields = fields_of(options);
  std::vector<std::int64_t> values;
  for (OptionField const& field : fields) values.insert(values.end(), {field.bits, ~field.bits});
  values.push_back(mine == Transport::staged ? 1 : 0);
  values = comm.maximum(std::move(values));
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (values[2 * i] != ~values[2 * i + 1]) fail("Options::", fields[i].name, " differs between the ranks");
  }
  return values.back() != 0 ? Transport::staged : Transport::direct;
}

} // namespace hashgraph::detail
