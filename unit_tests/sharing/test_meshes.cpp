// Real meshes of triangles or tetrahedra, which scripts/stacks/meshes.sh provides.
#include "../support/key_makers.hpp"
#include "oracle.hpp"

#include <catch2/catch_test_macros.hpp>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <iterator>
#include <sstream>

namespace testing {
namespace {

std::string setting(char const* name) {
  char const* const value = std::getenv(name);
  REQUIRE(value != nullptr);
  return value;
}

/// A line for each cell, with its part and then its vertices, all below 2^21. A rank takes every so-many parts.
std::vector<Ids> read_cells(std::string const& path) {
  std::ifstream file(path);
  REQUIRE(file.is_open());
  std::vector<Ids> cells;
  for (std::string line; std::getline(file, line);) {
    std::istringstream words(line);
    int part = 0;
    words >> part;
    Ids cell{std::istream_iterator<Id>(words), {}};
    std::sort(cell.begin(), cell.end());
    if (part % ranks() == rank()) cells.push_back(cell);
  }
  return cells;
}

/// The vertices, edges or faces of each cell.
std::vector<Ids> sides_of(std::vector<Ids> const& cells, int corners) {
  std::vector<Ids> sides;
  for (Ids const& cell : cells) {
    for (unsigned subset = 0; subset < 1U << cell.size(); ++subset) {
      if (__builtin_popcount(subset) != corners) continue;
      sides.emplace_back();
      for (std::size_t i = 0; i < cell.size(); ++i) {
        if ((subset >> i & 1U) != 0) sides.back().push_back(cell[i]);
      }
    }
  }
  return sides;
}

} // namespace

TEST_CASE("a real mesh's counts obey Euler's formula", "[.mesh]") {
  auto const cells = read_cells(setting("MESH_FILE"));
  int const corners = std::stoi(setting("MESH_CORNERS"));
  std::int64_t euler = (corners % 2 == 0 ? -1 : 1) * summed(static_cast<std::int64_t>(cells.size()));
  for (int size = 1; size < corners; ++size) {
    Ids ids;
    std::vector<std::uint32_t> triples;
    for (Ids side : sides_of(cells, size)) {
      side.resize(3);
      ids.push_back(side[0] | side[1] << 21U | side[2] << 42U);
      triples.insert(triples.end(), side.begin(), side.end());
    }
    Sharing const sharing(ON_WORLD, from_bytes<Bytes<12>>(triples.data(), ids.size()), base_options());
    check_numbering(sharing, ids);
    check_transfers(sharing, ids);
    euler += (size % 2 == 0 ? -1 : 1) * sharing.size();
    Numbers const shares = concatenated({sharing.owned_size()});
    auto const most = static_cast<double>(*std::max_element(shares.begin(), shares.end()) * ranks());
    if (rank() == 0)
      std::cout << sharing.size() << " sides of " << size << " vertices; the largest owner has "
                << most / static_cast<double>(sharing.size()) << " times its share\n";
    CHECK(most <= 1.1 * static_cast<double>(sharing.size()));
  }
  CHECK(euler == std::stoi(setting("MESH_EULER")));
}

} // namespace testing
