// The host path in a CUDA build.
#include "../support/scenario.hpp"
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include <algorithm>
#include <numeric>

namespace testing {

#ifdef KOKKOS_ENABLE_CUDA
struct Either {
  KOKKOS_FUNCTION Id operator()(Id a, Id b) const { return a | b; }
};

TEST_CASE("under nvcc the host path keeps its vector instructions") {
#if defined(__x86_64__) && !defined(__CUDA_ARCH__)
  CHECK((hashgraph::detail::host::cpu::runnable_loops().size() > 1) == (__builtin_cpu_supports("avx2") != 0));
#else
  SKIP("this processor has one instruction set");
#endif
}

TEST_CASE("a table in host memory takes the host path beside a GPU") {
  using Host = Kokkos::HostSpace;
  Kokkos::DefaultHostExecutionSpace const host;
  Ids const ids = random_ids(30000, GENERATE(40000, 300), 1);
  Kokkos::View<Id const*, Host> const keys(ids.data(), ids.size());
  hashgraph::Options options;
  options.path = hashgraph::Path::host;
  options.stable = true;
#if HASHGRAPH_HAS_MPI
  hashgraph::DistributedTable<Id, Id, Host> const map(MPI_COMM_WORLD, host, keys, keys, options);
  CHECK(map.transport() == hashgraph::Transport::direct);
#else
  hashgraph::Table<Id, Id, Host> const map(host, keys, keys, options);
#endif
  Numbers copies(40000);
  for (Id const id : ids) copies[id] += ranks();
  Numbers expected;
  for (Id const id : ids) expected.push_back(copies[id]);
  Numbers counts(ids.size());
  Ids found(ids.size());
  map.count(host, keys, Kokkos::View<std::int64_t*, Host>(counts.data(), counts.size()));
  map.find(host, keys, Kokkos::View<Id*, Host>(found.data(), found.size()), 0);
  CHECK((counts == expected));
  CHECK((found == ids));
  CHECK(map.count_matches(host, keys) == ranks() * static_cast<std::int64_t>(map.retrieve(host, keys).values.size()));
  CHECK(summed(static_cast<std::int64_t>(map.reduce_by_key(host, Either{}).keys.size())) ==
        40000 - std::count(copies.begin(), copies.end(), 0));
  CHECK(static_cast<std::int64_t>(hashgraph::reduce_by_key(host, keys, keys, Either{}).keys.size()) ==
        40000 - std::count(copies.begin(), copies.end(), 0));
  CHECK(static_cast<std::int64_t>(hashgraph::inner_join(host, keys, keys).left.size()) * ranks() ==
        std::accumulate(expected.begin(), expected.end(), std::int64_t{0}));
}
#endif

} // namespace testing
