// Compiles as it is, in silence. Each macro brings in one mistake, which must get one message: the library's own.
#include <hashgraph/hashgraph.hpp>

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

namespace mistakes {

using Exec = Kokkos::DefaultHostExecutionSpace;
using Host = Kokkos::HostSpace;

template <class T>
using Items = Kokkos::View<T*, Host, Kokkos::MemoryUnmanaged>;

struct Padded {
  char small;
  int large;
};

/// Memory that no execution space can reach.
struct Elsewhere {
  using memory_space = Elsewhere;
  using execution_space = Exec;
  using device_type = Kokkos::Device<Exec, Elsewhere>;
  using size_type = std::size_t;
};

/// Like C++20's.
struct Span {
  int const* first;
  std::size_t count;
  Span subspan(std::size_t offset) const { return {first + offset, count - offset}; }
};

/// Holds its letters itself.
struct Name {
  std::array<char, 8> letters;
  char const* data() const { return letters.data(); }
  std::size_t size() const { return letters.size(); }
};

template <class Key, class Space = Host>
void build() {
  hashgraph::Table<Key, void, Space>(Exec{}, Items<Key>()).count_matches(Exec{}, Items<Key>());
}

template <class Result>
struct Add {
  Result operator()(std::int8_t a, std::int8_t b) const { return static_cast<Result>(a + b); }
};

void make_mistake([[maybe_unused]] std::vector<int> const& vector) {
  [[maybe_unused]] hashgraph::Table<int, void, Host> const set;
  [[maybe_unused]] hashgraph::Table<int, std::int8_t, Host> const map;
#if defined(PADDED_KEY)
  build<Padded>();
#elif defined(TUPLE_KEY)
  build<std::tuple<int, int>>();
#elif defined(STRING_KEY)
  build<std::string>();
#elif defined(WRONG_SPACE)
  set.count_matches(Exec{}, Kokkos::View<int*, Elsewhere, Kokkos::MemoryUnmanaged>());
#elif defined(WRONG_ELEMENT)
  set.count_matches(Exec{}, Items<long>());
#elif defined(ARRAYS_IN_LAYOUT_LEFT)
  using Cell = Kokkos::Array<int, 3>;
  hashgraph::count_by_key(Exec{}, Kokkos::View<Cell*, Kokkos::LayoutLeft, Host>());
#elif defined(FIND_WITHOUT_VALUES)
  set.find(Exec{}, Items<int>(), Items<int>(), 0);
#elif defined(RETRIEVE_WITHOUT_VALUES)
  set.retrieve(Exec{}, Items<int>());
#elif defined(VECTORS)
  hashgraph::Table<int, int, Host>(Exec{}, vector, vector).count(Exec{}, vector, vector);
  hashgraph::count_by_key(Exec{}, vector);
  hashgraph::inner_join(Exec{}, vector, vector);
#elif defined(DEVICE_AS_SPACE)
  build<int, Kokkos::Device<Exec, Host>>();
#elif defined(EXECUTION_SPACE_AS_SPACE)
  build<int, Exec>();
#elif defined(ADDRESSES)
  hashgraph::Murmur3<std::string_view>{}("text");
  hashgraph::Murmur3<char const*>{}("text");
  hashgraph::KeyEqual<Span>{}({}, {});
  hashgraph::Table<std::pair<int, std::array<std::string_view, 2>>, void, Host>().size();
#elif defined(CUT_RESULTS)
  hashgraph::reduce_by_key(Exec{}, Items<int>(), Items<std::int8_t>(), Add<std::int64_t>{});
#else
  build<Name>();
  hashgraph::Murmur3<void const*>{}(nullptr);
  map.reduce_by_key(Exec{}, Add<std::int8_t>{});
#endif
}

} // namespace mistakes
