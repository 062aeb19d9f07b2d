// hashgraph-operations: the library's side of engines.py. It times one whole operation on columns in raw files.
#include <hashgraph/hashgraph.hpp>
#include <support/arrays.hpp>
#include <support/meter.hpp>
#include <support/program.hpp>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>

namespace operations {

using support::Array;
using support::Exec;
using Path = std::filesystem::path;

template <class T>
Array<T> read_column(Path const& path) {
  std::vector<T> column(std::filesystem::file_size(path) / sizeof(T));
  std::ifstream file(path, std::ios::binary);
  if (!file.read(reinterpret_cast<char*>(column.data()), static_cast<std::streamsize>(column.size() * sizeof(T))))
    throw std::runtime_error("cannot read " + path.string());
  return support::to_device("operations::column", column);
}

template <class View>
void write_column(Path const& path, View const& column) {
  auto const on_host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace{}, column);
  std::ofstream file(path, std::ios::binary);
  file.write(reinterpret_cast<char const*>(on_host.data()),
             static_cast<std::streamsize>(on_host.size() * sizeof(*on_host.data())));
  if (!file.flush()) throw std::runtime_error("cannot write " + path.string());
}

/// Prints the seconds and the peak bytes of `operation`, and writes the two columns that it returns.
template <class Operation>
void measure(Path const& folder, Operation const& operation) {
  std::int64_t peak_bytes = 0;
  {
    // This run also warms up.
    support::Meter const meter;
    operation();
    peak_bytes = support::Meter::reading().peak_bytes;
  }
  auto const start = std::chrono::steady_clock::now();
  auto const [first, second] = operation();
  Kokkos::fence();
  std::chrono::duration<double> const seconds = std::chrono::steady_clock::now() - start;
  std::cout << seconds.count() << ' ' << peak_bytes << '\n';
  write_column(folder / "first", first);
  write_column(folder / "second", second);
}

void run(std::string const& name, Path const& folder) {
  auto const keys = read_column<std::int64_t>(folder / "keys");
  auto const right = read_column<std::int64_t>(folder / "right");
  if (name == "join") return measure(folder, [&] { return hashgraph::inner_join(Exec{}, keys, right); });
  if (name == "count") return measure(folder, [&] { return hashgraph::count_by_key(Exec{}, keys); });
  if (name == "sum") {
    auto const values = read_column<double>(folder / "values");
    return measure(folder, [&] { return hashgraph::reduce_by_key(Exec{}, keys, values, support::Plus{}); });
  }
  measure(folder, [&] {
    auto const found = support::uninitialized<bool>("operations::found", keys.size());
    hashgraph::Table<std::int64_t>(Exec{}, right).contains(Exec{}, keys, found);
    return std::pair{found, Array<bool>{}};
  });
}

} // namespace operations

int main(int argc, char** argv) {
  CLI::App app("Times one operation for perf_tests/engines.py.", "hashgraph-operations");
  std::string name;
  std::string folder;
  app.add_option("OPERATION", name)->required()->check(CLI::IsMember({"join", "membership", "count", "sum"}));
  app.add_option("FOLDER", folder, "Holds keys, right and values, and gets first and second")->required();
  return support::run_program(app, argc, argv, [&](support::Job const& /*job*/) { operations::run(name, folder); });
}
