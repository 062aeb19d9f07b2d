// Compiles as it is. Each macro brings in one mistake, which must get the library's own message.
#include <hashgraph/hashgraph.hpp>

using Exec = Kokkos::DefaultHostExecutionSpace;

struct Key {
#ifdef PADDED_KEY
  char small;
#endif
  int large;
};

/// Memory that no execution space can reach.
struct Elsewhere {
  using memory_space = Elsewhere;
  using execution_space = Exec;
  using device_type = Kokkos::Device<Exec, Elsewhere>;
  using size_type = std::size_t;
};

#ifdef WRONG_SPACE
using Keys = Kokkos::View<Key*, Elsewhere, Kokkos::MemoryUnmanaged>;
#else
using Keys = Kokkos::View<Key*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>;
#endif

#ifdef FIND_WITHOUT_VALUES
using Value = void;
#else
using Value = int;
#endif

void find(Keys const& keys, Kokkos::View<int*, Kokkos::HostSpace> const& out) {
  hashgraph::Table<Key, Value, Kokkos::HostSpace>().find(Exec{}, keys, out, 0);
}
