// Boost's and Abseil's flat maps on all cores: one shard for each thread, reserved, on huge pages.
#include "by_hand.hpp"

#if BENCH_HAS_BOOST
#include <boost/unordered/unordered_flat_map.hpp>
#endif
#if BENCH_HAS_ABSEIL
#include <absl/container/flat_hash_map.h>
#endif

#include <array>
#include <cmath>

namespace bench {
namespace {

template <class T>
struct HugePages : std::allocator<T> {
  template <class U>
  struct rebind { // NOLINT(readability-identifier-naming): the standard's name
    using other = HugePages<U>;
  };

  HugePages() = default;
  template <class U>
  HugePages(HugePages<U> const& /*other*/) {} // NOLINT(google-explicit-constructor): allocators convert

  T* allocate(std::size_t count) {
    T* const memory = std::allocator<T>::allocate(count);
    support::advise_huge_pages(memory, count * sizeof(T));
    return memory;
  }
};

template <class Key, class Map>
class Sharded final : public Contender<Key> {
public:
  explicit Sharded(Workload<Key> const& work) : work_(work) {}

  void build() override {
    shards_.resize(count_);
    for_each_thread([&](std::size_t thread) {
      double const share = static_cast<double>(work_.distinct_keys) / static_cast<double>(count_);
      Map map;
      map.reserve(static_cast<std::size_t>(share + 5 * std::sqrt(share)));
      Key const* const keys = work_.keys.data();
      Key const* const values = work_.settings.values ? work_.values.data() : nullptr;
      std::array<std::size_t, 1024> mine{};
      for (std::size_t first = 0; first < work_.keys.size(); first += mine.size()) {
        // Picks its own keys without a branch, which would be mispredicted half the time.
        std::size_t picked = 0;
        for (std::size_t i = first, end = std::min(first + mine.size(), work_.keys.size()); i < end; ++i) {
          mine[picked] = i;
          picked += shard_of(keys[i]) == thread ? 1 : 0;
        }
        if (values != nullptr) {
          for (std::size_t i = 0; i < picked; ++i) map.try_emplace(keys[mine[i]], values[mine[i]]);
        } else {
          for (std::size_t i = 0; i < picked; ++i) ++map[keys[mine[i]]];
        }
      }
      shards_[thread] = std::move(map);
    });
  }

  void query(Array<Key> const& answers) override {
    for_each_thread([&](std::size_t thread) {
      Key const* const queries = work_.queries.data();
      Key* const out = answers.data();
      for (std::size_t i = answers.size() * thread / count_, end = answers.size() * (thread + 1) / count_; i < end;
           ++i) {
        Map const& map = shards_[shard_of(queries[i])];
        auto const found = map.find(queries[i]);
        out[i] = found != map.end() ? found->second : 0;
      }
    });
  }

  void clear() override { shards_.clear(); }

private:
  std::size_t shard_of(Key key) const { return (key * 0xd6e8feb86659fd93U >> 32U) * count_ >> 32U; }

  Workload<Key> const& work_;
  std::size_t count_ = thread_count();
  std::vector<Map> shards_;
};

template <class Key, class Map>
void add_flat_map(char const* name, Workload<Key> const& work, Entries<Key>& entries) {
  if constexpr (std::is_same_v<Exec::memory_space, Kokkos::HostSpace>) {
    add_local<Sharded<Key, Map>>(name, work, entries);
  } else {
    entries.push_back({name, nullptr, "runs on CPUs only"});
  }
}

} // namespace

template <class Key>
void add_flat_maps([[maybe_unused]] Workload<Key> const& work, Entries<Key>& entries) {
  using Pages [[maybe_unused]] = HugePages<std::pair<Key const, Key>>;
#if BENCH_HAS_BOOST
  add_flat_map<Key, boost::unordered_flat_map<Key, Key, boost::hash<Key>, std::equal_to<>, Pages>>("boost", work,
                                                                                                   entries);
#else
  entries.push_back({"boost", nullptr, "is not in this build"});
#endif
#if BENCH_HAS_ABSEIL
  add_flat_map<Key, absl::flat_hash_map<Key, Key, absl::Hash<Key>, std::equal_to<>, Pages>>("abseil", work, entries);
#else
  entries.push_back({"abseil", nullptr, "is not in this build"});
#endif
}

BENCH_FOR_BOTH_WIDTHS(add_flat_maps);

} // namespace bench
