// What the benchmark times.
#pragma once

#include "workload.hpp"

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace bench {

template <class Key>
class Contender {
public:
  Contender() = default;
  Contender(Contender const&) = delete;
  Contender& operator=(Contender const&) = delete;
  virtual ~Contender() = default;

  /// From nothing to a table, allocation included.
  virtual void build() = 0;
  virtual void query(Array<Key> const& answers) = 0;
  /// Frees the table; not timed.
  virtual void clear() = 0;
};

/// The library, which has more to report.
template <class Key>
class Subject : public Contender<Key> {
public:
  /// The paper's query: an aligned table of the queries, then their intersection.
  virtual std::int64_t intersect() = 0;
  virtual std::int64_t bytes() const = 0;
  virtual std::int64_t stored_keys() const = 0;
};

/// A peer, or the reason why it cannot run this workload.
template <class Key>
struct Entry {
  std::string name;
  std::unique_ptr<Contender<Key>> contender;
  std::string absence;
};

template <class Key>
using Entries = std::vector<Entry<Key>>;

// Each file of contenders/ defines one of these, for both key widths.

template <class Key>
std::unique_ptr<Subject<Key>> make_hashgraph(Workload<Key> const& work);
template <class Key>
void add_algorithm_1(Workload<Key> const& work, Entries<Key>& entries);
template <class Key>
void add_kokkos_peers(Workload<Key> const& work, Entries<Key>& entries);
template <class Key>
void add_cub(Workload<Key> const& work, Entries<Key>& entries);
template <class Key>
void add_flat_maps(Workload<Key> const& work, Entries<Key>& entries);
template <class Key>
void add_prefetching(Workload<Key> const& work, Entries<Key>& entries);
template <class Key>
void add_vqsort(Workload<Key> const& work, Entries<Key>& entries);
template <class Key>
void add_zoltan(Workload<Key> const& work, Entries<Key>& entries);

/// Adds a peer that works on one device only.
template <class Peer, class Key>
void add_local(char const* name, Workload<Key> const& work, Entries<Key>& entries) {
  if (work.job.size() > 1) {
    entries.push_back({name, nullptr, "runs on one rank only"});
  } else if (work.total_keys > INT32_MAX) {
    entries.push_back({name, nullptr, "holds fewer than 2^31 keys"});
  } else {
    entries.push_back({name, std::make_unique<Peer>(work), ""});
  }
}

} // namespace bench

#define BENCH_FOR_BOTH_WIDTHS(add)                                                                                     \
  template void add(Workload<std::uint32_t> const&, Entries<std::uint32_t>&);                                          \
  template void add(Workload<std::uint64_t> const&, Entries<std::uint64_t>&)
