// Lets a program be written once for Table and DistributedTable, whose calls are the same.
#pragma once

#include "arrays.hpp"

#include <hashgraph/hashgraph.hpp>
#if HASHGRAPH_HAS_MPI
#include <hashgraph/distributed.hpp>
#endif

namespace support {

struct OneDevice {
  template <class Key, class Value = void>
  using Table = hashgraph::Table<Key, Value>;

  template <class Key, class Value = void, class... Arguments>
  static Table<Key, Value> build(Arguments const&... arguments) {
    return Table<Key, Value>(Exec{}, arguments...);
  }

  /// Calls `call` with the arguments that say where a free function of the library runs.
  template <class Call>
  static auto run(Call const& call) {
    return call(Exec{});
  }

  template <class Whole>
  static Whole const& local(Whole const& table) {
    return table;
  }
};

#if HASHGRAPH_HAS_MPI
struct AllRanks {
  template <class Key, class Value = void>
  using Table = hashgraph::DistributedTable<Key, Value>;

  template <class Key, class Value = void, class... Arguments>
  static Table<Key, Value> build(Arguments const&... arguments) {
    return Table<Key, Value>(MPI_COMM_WORLD, Exec{}, arguments...);
  }

  template <class Call>
  static auto run(Call const& call) {
    return call(MPI_COMM_WORLD, Exec{});
  }

  template <class Whole>
  static typename Whole::local_type const& local(Whole const& table) {
    return table.local();
  }
};
#endif

/// Calls `body(AllRanks{})` or `body(OneDevice{})`, whichever suits the job.
template <class Body>
auto with_tables([[maybe_unused]] Job const& job, Body const& body) {
#if HASHGRAPH_HAS_MPI
  if (job.uses_mpi()) return body(AllRanks{});
#endif
  return body(OneDevice{});
}

} // namespace support
