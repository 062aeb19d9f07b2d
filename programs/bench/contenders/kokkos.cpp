// What Kokkos itself offers: its hash map, and a sort followed by binary search.
#include "../contender.hpp"
#include "sorted_search.hpp"

#include <Kokkos_Sort.hpp>
#include <Kokkos_UnorderedMap.hpp>

namespace bench {

template <class Key>
using KokkosMap = Kokkos::UnorderedMap<Key, Key, Exec>;

template <class Key>
void insert_all(KokkosMap<Key> const& map, Array<Key> const& keys, Array<Key> const& values) {
  Kokkos::parallel_for(
      "insert", support::up_to(keys.size()), KOKKOS_LAMBDA(std::int64_t i) {
        auto const result = map.insert(keys(i), values.size() != 0 ? values(i) : 1);
        if (values.size() == 0 && result.existing()) Kokkos::atomic_add(&map.value_at(result.index()), Key{1});
      });
}

template <class Key>
void find_all(KokkosMap<Key> const& map, Array<Key> const& queries, Array<Key> const& answers) {
  Kokkos::parallel_for(
      "find", support::up_to(queries.size()), KOKKOS_LAMBDA(std::int64_t i) {
        auto const slot = map.find(queries(i));
        answers(i) = map.valid_at(slot) ? map.value_at(slot) : 0;
      });
}

template <class Key>
class UnorderedMap final : public Contender<Key> {
public:
  explicit UnorderedMap(Workload<Key> const& work) : work_(work) {}

  void build() override {
    for (auto capacity = static_cast<std::uint32_t>(work_.distinct_keys); !map_ || map_->failed_insert();
         capacity *= 2) {
      map_ = std::make_unique<KokkosMap<Key>>(capacity);
      insert_all(*map_, work_.keys, work_.values);
    }
  }

  void query(Array<Key> const& answers) override { find_all(*map_, work_.queries, answers); }
  void clear() override { map_.reset(); }

private:
  Workload<Key> const& work_;
  std::unique_ptr<KokkosMap<Key>> map_;
};

template <class Key>
class SortAndSearch final : public Contender<Key> {
public:
  explicit SortAndSearch(Workload<Key> const& work) : work_(work) {}

  void build() override {
    sorted_ = support::uninitialized<Key>("sorted", work_.keys.size());
    Kokkos::deep_copy(sorted_, work_.keys);
    Kokkos::sort(sorted_);
  }

  void query(Array<Key> const& answers) override { search_all(sorted_, {}, work_.queries, answers); }
  void clear() override { sorted_ = {}; }

private:
  Workload<Key> const& work_;
  Array<Key> sorted_;
};

template <class Key>
void add_kokkos_peers(Workload<Key> const& work, Entries<Key>& entries) {
  add_local<UnorderedMap<Key>>("kokkos-map", work, entries);
  if (work.settings.values) {
    entries.push_back({"kokkos-sort", nullptr, "sorts keys only"});
  } else {
    add_local<SortAndSearch<Key>>("kokkos-sort", work, entries);
  }
}

BENCH_FOR_BOTH_WIDTHS(add_kokkos_peers);

} // namespace bench
