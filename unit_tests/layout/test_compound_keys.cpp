// Arrays, pairs and complex numbers as keys, with the default hash and equality.
#include "../support/views.hpp"

#include <catch2/catch_test_macros.hpp>

#include <array>
#include <cmath>
#include <complex>
#include <map>

namespace testing {

/// For pairs of keys: 1 if they are equal, and 2 more if their hashes are.
template <class Key>
std::vector<int> compared_in_kernel(std::vector<Key> const& keys) {
  auto const bytes = from_bytes<std::uint64_t>(keys.data(), keys.size() * sizeof(Key) / 8);
  auto const* const key = reinterpret_cast<Key const*>(bytes.data());
  auto const verdicts = garbage<int>(keys.size() / 2);
  Kokkos::parallel_for(
      verdicts.size(), KOKKOS_LAMBDA(std::size_t i) {
        hashgraph::Murmur3<Key> const hash;
        verdicts(i) = (hashgraph::KeyEqual<Key>{}(key[2 * i], key[2 * i + 1]) ? 1 : 0) +
                      (hash(key[2 * i]) == hash(key[2 * i + 1]) ? 2 : 0);
      });
  return to_vector(verdicts);
}

template <class Real, class Make>
void check_members_as_floats(Make const& make) {
  Real const zero = 0;
  auto const nan = static_cast<Real>(std::nan(""));
  CHECK(compared_in_kernel(std::vector{make(zero, 1), make(-zero, 1), make(1, zero), make(1, -zero), make(nan, -nan),
                                       make(-nan, nan), make(1, 2), make(2, 1), make(1, 2), make(1, 3), make(nan, 1),
                                       make(nan, 2)}) == std::vector{3, 3, 3, 0, 0, 0});
}

TEST_CASE("floats in a compound key are one for both zeros and one for all NaNs") {
  check_members_as_floats<double>([](double a, double b) { return std::array<double, 3>{a, 7, b}; });
  check_members_as_floats<float>([](float a, float b) { return Kokkos::Array<float, 3>{a, 7, b}; });
  check_members_as_floats<double>([](double a, double b) { return Kokkos::complex<double>(a, b); });
  check_members_as_floats<float>([](float a, float b) { return std::complex<float>(a, b); });
  check_members_as_floats<float>([](float a, float b) { return std::pair<float, double>(a, b); });
  check_members_as_floats<float>([](float a, float b) {
    return std::array<Kokkos::pair<char, std::array<float, 1>>, 2>{{{'a', {a}}, {'b', {b}}}};
  });
}

using Cell = Kokkos::Array<int, 3>;
using Weights = Kokkos::Array<double, 2>;

// Before Kokkos 4.4 such views are of a kind of their own, so these two go through their indexing.

template <class View>
View cycling_items(int size, int period) {
  View view("items", size);
  Kokkos::parallel_for(
      size, KOKKOS_LAMBDA(int i) {
        for (int c = 0; c < int{View::value_type::size()}; ++c) view(i)[c] = i % period * 10 + c;
      });
  return view;
}

/// How often each first component occurs, with -1 for an item whose others do not follow it.
template <class View>
std::map<int, int> census(View const& view) {
  auto const firsts = garbage<int>(view.extent(0));
  Kokkos::parallel_for(
      firsts.size(), KOKKOS_LAMBDA(std::size_t i) {
        firsts(i) = static_cast<int>(view(i)[0]);
        for (int c = 1; c < int{View::value_type::size()}; ++c) {
          if (view(i)[c] != view(i)[0] + c) firsts(i) = -1;
        }
      });
  std::map<int, int> copies;
  for (int const first : to_vector(firsts)) ++copies[first];
  return copies;
}

TEST_CASE("Kokkos::Array serves as key and as value") {
  using Cells = Kokkos::View<Cell*, Kokkos::LayoutRight, Space>;
  using Values = Kokkos::View<Weights*, Kokkos::LayoutRight, Space>;
  using Census = std::map<int, int>;
  hashgraph::Table<Cell, Weights> const table(Exec{}, cycling_items<Cells>(6, 3), cycling_items<Values>(6, 3),
                                              base_options());
  auto const queries = cycling_items<Cells>(4, 4);
  Values const found("found", 4);
  table.find(Exec{}, queries, found, Weights{70, 71});
  CHECK(census(found) == Census{{0, 1}, {10, 1}, {20, 1}, {70, 1}});

  Census const twice{{0, 2}, {10, 2}, {20, 2}};
  CHECK(census(table.retrieve(Exec{}, queries).values) == twice);
  CHECK(census(table.entries(Exec{}).keys) == twice);
  CHECK(census(table.distinct(Exec{}).keys) == Census{{0, 1}, {10, 1}, {20, 1}});
}

} // namespace testing
