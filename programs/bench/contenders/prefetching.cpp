// An open-addressed table as an expert would write it: linear probing, with batches that are hashed in vectors
// and prefetched. Each thread fills its own part, so there are no atomics.
#include "by_hand.hpp"

#include <cmath>

namespace bench {
namespace {

template <class Key, bool Values>
class Prefetching final : public Contender<Key> {
public:
  explicit Prefetching(Workload<Key> const& work) : work_(work) {}

  void build() override {
    slots_ = zeroed<Slot>(std::size_t{part_size_} * threads_);
    for_each_thread([&](std::uint32_t thread) {
      Key const* const keys = work_.keys.data();
      Slot* const slots = slots_.get();
      Batch batch;
      Key values[block];
      for (std::size_t first = 0; first < work_.keys.size(); first += block) {
        std::size_t const size = std::min(block, work_.keys.size() - first);
        std::uint32_t owners[block];
        for (std::size_t i = 0; i < size; ++i) batch.hashes[i] = mixed(keys[first + i]);
        for (std::size_t i = 0; i < size; ++i) owners[i] = part_of(batch.hashes[i], threads_);
        // Picks its own keys without a branch, which would be mispredicted half the time.
        std::size_t picked = 0;
        for (std::size_t i = 0; i < size; ++i) {
          batch.hashes[picked] = batch.hashes[i];
          if constexpr (Values) values[picked] = work_.values(first + i);
          picked += owners[i] == thread ? 1 : 0;
        }
        visit(slots, batch, picked, [&](std::size_t i, Slot& slot) {
          slot = {batch.hashes[i], Values ? values[i] : slot.answer + 1};
        });
      }
    });
  }

  void query(Array<Key> const& answers) override {
    for_each_block<block>(answers.size(), [&](std::size_t first, std::size_t size) {
      Key const* const queries = work_.queries.data() + first;
      Key* const out = answers.data() + first;
      Batch batch;
      for (std::size_t i = 0; i < size; ++i) batch.hashes[i] = mixed(queries[i]);
      visit(slots_.get(), batch, size, [&](std::size_t i, Slot const& slot) { out[i] = slot.answer; });
    });
  }

  void clear() override { slots_ = {}; }

private:
  static constexpr std::size_t block = 2048;
  static constexpr std::size_t distance = 32;
  static constexpr double load = 0.45;

  struct Slot {
    Key hash;
    Key answer; ///< The count or a value; 0 while the slot is free.
  };

  struct Batch {
    Key hashes[block];
    std::uint32_t homes[block + distance];
  };

  /// Calls `use(i, slot)` with the slot that holds key i, or would.
  template <class Use>
  void visit(Slot* slots, Batch& batch, std::size_t size, Use const& use) const {
    std::uint32_t const part_size = part_size_;
    for (std::size_t i = 0; i < size; ++i) batch.homes[i] = part_of(batch.hashes[i], part_size * threads_);
    std::fill_n(batch.homes + size, distance, 0);
    for (std::size_t i = 0; i < distance; ++i) __builtin_prefetch(slots + batch.homes[i]);
    for (std::size_t i = 0; i < size; ++i) {
      __builtin_prefetch(slots + batch.homes[i + distance]);
      Key const hash = batch.hashes[i];
      std::uint32_t at = batch.homes[i];
      // One test for both ways to end, so that hits and misses take the same branch.
      while (__builtin_expect(std::min<Key>(slots[at].hash ^ hash, slots[at].answer) != 0, 0)) {
        std::uint32_t const part_start = part_of(hash, threads_) * part_size;
        at = at + 1 == part_start + part_size ? part_start : at + 1;
      }
      use(i, slots[at]);
    }
  }

  /// Small tables are sparser, which saves mispredictions, as long as they stay in the cache.
  std::uint32_t slots_a_part() const {
    auto const distinct = static_cast<double>(work_.distinct_keys);
    double const wanted = std::max(distinct / load, std::min(8 * distinct, 0x1p17)) / threads_;
    return static_cast<std::uint32_t>(std::min(wanted + 8 * std::sqrt(wanted) + 64, (0x1p32 - 1) / threads_));
  }

  Workload<Key> const& work_;
  std::uint32_t threads_ = thread_count();
  std::uint32_t part_size_ = slots_a_part();
  Zeroed<Slot> slots_;
};

} // namespace

template <class Key>
void add_prefetching(Workload<Key> const& work, Entries<Key>& entries) {
  add_by_hand<Prefetching>("prefetching", work, entries);
}

BENCH_FOR_BOTH_WIDTHS(add_prefetching);

} // namespace bench
