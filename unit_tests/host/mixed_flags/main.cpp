// A program built for any processor, with one file built for the newest. It prints the instruction set that it got.
#include <hashgraph/detail/host/vector_loops.hpp>
#include <hashgraph/hashgraph.hpp>

#include <cstdint>
#include <iostream>

/// In newest.cpp.
std::int64_t count_in_newest(hashgraph::Table<std::int64_t> const& table, Kokkos::View<std::int64_t*> const& queries);

int main(int argc, char** argv) {
  Kokkos::ScopeGuard const kokkos(argc, argv);
  Kokkos::DefaultExecutionSpace const exec;
  // Each square below 10^10 is there twice.
  Kokkos::View<std::int64_t*> const keys("keys", 200000);
  for (std::int64_t i = 0; i < 200000; ++i) keys(i) = (i / 2) * (i / 2);
  hashgraph::Table<std::int64_t> const table(exec, keys);
  // Any argument says that the processor can run the other file.
  std::int64_t const matches = argc > 1 ? count_in_newest(table, keys) : table.count_matches(exec, keys);
  std::cout << hashgraph::detail::host::cpu::chosen_loops()->instruction_set << ": " << matches << " matches, "
            << hashgraph::count_by_key(exec, keys).keys.size() << " keys\n";
}
