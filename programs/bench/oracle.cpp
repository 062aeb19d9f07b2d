#include "oracle.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#if HASHGRAPH_HAS_MPI
#include <mpi.h>
#endif

namespace bench {
namespace {

template <class Key, class Digit>
std::vector<std::size_t> sort_by_digit(std::vector<Key>& keys, std::size_t radix, Digit const& digit) {
  std::vector<std::size_t> ends(radix + 1);
  for (Key const key : keys) ++ends[digit(key) + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  auto starts = ends;
  std::vector<Key> sorted(keys.size());
  for (Key const key : keys) sorted[ends[digit(key)]++] = key;
  keys.swap(sorted);
  return starts;
}

/// Brings all copies of a key to one rank.
template <class Key>
void gather_copies([[maybe_unused]] support::Job const& job, [[maybe_unused]] std::vector<Key>& keys) {
#if HASHGRAPH_HAS_MPI
  if (job.size() == 1) return;
  auto const ranks = static_cast<std::size_t>(job.size());
  std::vector<std::size_t> starts;
  job.together([&] {
    if (keys.size() > INT32_MAX)
      throw std::runtime_error("across ranks, the benchmark checks at most 2^31 keys a rank");
    starts = sort_by_digit(keys, ranks, [ranks](Key key) { return scramble(key) % ranks; });
  });
  std::vector<int> const send_starts(starts.begin(), starts.end());
  std::vector<int> sends(ranks);
  std::vector<int> receives(ranks);
  std::vector<int> receive_starts(ranks);
  for (std::size_t rank = 0; rank < ranks; ++rank) sends[rank] = send_starts[rank + 1] - send_starts[rank];
  MPI_Alltoall(sends.data(), 1, MPI_INT, receives.data(), 1, MPI_INT, MPI_COMM_WORLD);
  std::vector<Key> received;
  job.together([&] {
    std::size_t const total = std::accumulate(receives.begin(), receives.end(), std::size_t{0});
    if (total > INT32_MAX) throw std::runtime_error("across ranks, the benchmark checks at most 2^31 keys a rank");
    received.resize(total);
  });
  std::exclusive_scan(receives.begin(), receives.end(), receive_starts.begin(), 0);
  MPI_Datatype type = sizeof(Key) == 4 ? MPI_UINT32_T : MPI_UINT64_T;
  MPI_Alltoallv(keys.data(), sends.data(), send_starts.data(), type, received.data(), receives.data(),
                receive_starts.data(), type, MPI_COMM_WORLD);
  keys.swap(received);
#endif
}

template <class Key>
std::vector<Key> sorted_share(support::Job const& job, Array<Key> const& array) {
  std::vector<Key> keys;
  job.together([&] {
    keys.resize(array.size());
    Kokkos::deep_copy(Kokkos::View<Key*, Kokkos::HostSpace>(keys.data(), keys.size()), array);
  });
  gather_copies(job, keys);
  job.together([&] {
    constexpr unsigned bits = 11;
    for (unsigned shift = 0; shift < 8 * sizeof(Key); shift += bits) {
      sort_by_digit(keys, 1U << bits, [shift](Key key) { return key >> shift & ((1U << bits) - 1); });
    }
  });
  return keys;
}

} // namespace

KOKKOS_INLINE_FUNCTION std::uint64_t weighted(std::uint64_t query, std::uint64_t answer) {
  return (scramble(~query) | 1U) * answer;
}

template <class Key>
Truth find_truth(Workload<Key> const& work) {
  auto const keys = sorted_share(work.job, work.keys);
  auto const queries = sorted_share(work.job, work.queries);
  Truth truth;
  auto query = queries.begin();
  for (auto run = keys.begin(); run != keys.end(); ++truth.distinct_keys) {
    Key const key = *run;
    auto const end = std::find_if(run, keys.end(), [key](Key other) { return other != key; });
    for (; query != queries.end() && *query <= key; ++query) {
      if (*query != key) continue;
      truth.matches += end - run;
      truth.checksum += weighted(key, work.settings.values ? value_of(key) : static_cast<Key>(end - run));
    }
    run = end;
  }
  return {work.job.sum(truth.distinct_keys), work.job.sum(truth.matches), work.job.sum(truth.checksum)};
}

template <class Key>
std::uint64_t checksum_of(Workload<Key> const& work, Array<Key> const& answers) {
  auto const queries = work.queries;
  std::uint64_t checksum = 0;
  Kokkos::parallel_reduce(
      "bench::check", support::up_to(queries.size()),
      KOKKOS_LAMBDA(std::int64_t i, std::uint64_t & sum) { sum += weighted(queries(i), answers(i)); }, checksum);
  return work.job.sum(checksum);
}

template Truth find_truth(Workload<std::uint32_t> const&);
template Truth find_truth(Workload<std::uint64_t> const&);
template std::uint64_t checksum_of(Workload<std::uint32_t> const&, Array<std::uint32_t> const&);
template std::uint64_t checksum_of(Workload<std::uint64_t> const&, Array<std::uint64_t> const&);

} // namespace bench
