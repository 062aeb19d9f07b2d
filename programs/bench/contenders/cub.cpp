// What an expert would use on a GPU: CUB's radix sort, and then binary search. Its temporary memory is allocated
// beforehand.
#include "../contender.hpp"

#if BENCH_HAS_CUB
#include "sorted_search.hpp"

#include <cub/device/device_radix_sort.cuh>
#endif

namespace bench {

#if BENCH_HAS_CUB
template <class Key>
class CubSort final : public Contender<Key> {
public:
  explicit CubSort(Workload<Key> const& work) : work_(work) {
    std::size_t bytes = 0;
    sort(nullptr, bytes);
    room_ = support::uninitialized<char>("room", bytes);
  }

  void build() override {
    keys_ = support::uninitialized<Key>("sorted keys", work_.keys.size());
    values_ = support::uninitialized<Key>("sorted values", work_.values.size());
    std::size_t bytes = room_.size();
    sort(room_.data(), bytes);
  }

  void query(Array<Key> const& answers) override { search_all(keys_, values_, work_.queries, answers); }
  void clear() override { keys_ = values_ = {}; }

private:
  void sort(void* room, std::size_t& bytes) const {
    using Sort = cub::DeviceRadixSort;
    auto const size = static_cast<int>(work_.keys.size());
    cudaError_t const status =
        work_.settings.values
            ? Sort::SortPairs(room, bytes, work_.keys.data(), keys_.data(), work_.values.data(), values_.data(), size)
            : Sort::SortKeys(room, bytes, work_.keys.data(), keys_.data(), size);
    if (status != cudaSuccess)
      throw std::runtime_error(std::string("CUB's sort failed: ") + cudaGetErrorString(status));
  }

  Workload<Key> const& work_;
  Array<Key> keys_;
  Array<Key> values_;
  Array<char> room_;
};
#endif

template <class Key>
void add_cub([[maybe_unused]] Workload<Key> const& work, Entries<Key>& entries) {
#if BENCH_HAS_CUB
  add_local<CubSort<Key>>("cub-sort", work, entries);
#else
  entries.push_back({"cub-sort", nullptr, "needs a CUDA build with CUB's headers"});
#endif
}

BENCH_FOR_BOTH_WIDTHS(add_cub);

} // namespace bench
