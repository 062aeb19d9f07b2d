// The baseline: the paper's single-device build, with stored hashes and global atomics, and a plain
// probe. As in the paper, its buffers are allocated beforehand.
#include "../contender.hpp"

#include <hashgraph/hash.hpp>

namespace bench {

template <class Key>
struct PaperTable {
  Array<Key> input;
  Array<Key> input_values;
  std::uint32_t range;
  Array<std::uint32_t> hashes = support::uninitialized<std::uint32_t>("hashes", input.size());
  Array<std::uint32_t> counters = support::uninitialized<std::uint32_t>("counters", range);
  Array<std::uint32_t> offsets = support::uninitialized<std::uint32_t>("offsets", std::size_t{range} + 1);
  Array<Key> keys = support::uninitialized<Key>("keys", input.size());
  Array<Key> values = support::uninitialized<Key>("values", input_values.size());

  KOKKOS_INLINE_FUNCTION std::uint32_t bucket_of(Key key) const {
    return static_cast<std::uint32_t>(hashgraph::Murmur3<Key>{}(key)) % range;
  }
};

template <class Key>
void build_as_in_paper(PaperTable<Key> const& t) {
  auto const all_keys = support::up_to(t.input.size());
  Kokkos::parallel_for(
      "hash", all_keys, KOKKOS_LAMBDA(std::int64_t i) { t.hashes(i) = t.bucket_of(t.input(i)); });
  Kokkos::deep_copy(t.counters, 0);
  Kokkos::parallel_for(
      "count", all_keys, KOKKOS_LAMBDA(std::int64_t i) { Kokkos::atomic_add(&t.counters(t.hashes(i)), 1U); });
  Kokkos::parallel_scan(
      "scan", support::up_to(t.offsets.size()), KOKKOS_LAMBDA(std::int64_t i, std::uint32_t & sum, bool final) {
        if (final) t.offsets(i) = sum;
        if (i < t.range) sum += t.counters(i);
      });
  Kokkos::deep_copy(t.counters, 0);
  Kokkos::parallel_for(
      "place", all_keys, KOKKOS_LAMBDA(std::int64_t i) {
        std::uint32_t const place = t.offsets(t.hashes(i)) + Kokkos::atomic_fetch_add(&t.counters(t.hashes(i)), 1U);
        t.keys(place) = t.input(i);
        if (t.values.size() != 0) t.values(place) = t.input_values(i);
      });
}

template <class Key>
void probe_as_in_paper(PaperTable<Key> const& t, Array<Key> const& queries, Array<Key> const& answers) {
  Kokkos::parallel_for(
      "probe", support::up_to(queries.size()), KOKKOS_LAMBDA(std::int64_t i) {
        Key const query = queries(i);
        std::uint32_t const bucket = t.bucket_of(query);
        std::uint32_t const end = t.offsets(bucket + 1);
        std::uint32_t entry = t.offsets(bucket);
        Key answer = 0;
        if (t.values.size() == 0) {
          for (; entry < end; ++entry) answer += t.keys(entry) == query ? 1 : 0;
        } else {
          while (entry < end && t.keys(entry) != query) ++entry;
          if (entry < end) answer = t.values(entry);
        }
        answers(i) = answer;
      });
}

template <class Key>
class Algorithm1 final : public Contender<Key> {
public:
  explicit Algorithm1(Workload<Key> const& work)
      : queries_(work.queries), table_{work.keys, work.values, range_for(work)} {}

  void build() override { build_as_in_paper(table_); }
  void query(Array<Key> const& answers) override { probe_as_in_paper(table_, queries_, answers); }
  void clear() override {}

private:
  static std::uint32_t range_for(Workload<Key> const& work) {
    auto const& options = work.settings.options;
    double const range = options.hash_range != 0 ? static_cast<double>(options.hash_range)
                                                 : static_cast<double>(work.total_keys) / options.load_factor;
    return static_cast<std::uint32_t>(std::clamp(range, 1.0, 0x1p31));
  }

  Array<Key> queries_;
  PaperTable<Key> table_;
};

template <class Key>
void add_algorithm_1(Workload<Key> const& work, Entries<Key>& entries) {
  // A plain probe scans every copy of its key.
  bool const quadratic = work.settings.input == "zipf" || work.total_keys > 256 * work.distinct_keys;
  if (quadratic && work.settings.contenders.empty()) {
    entries.push_back({"algorithm-1", nullptr, "is quadratic in repeats; name it in --contenders to wait for it"});
  } else {
    add_local<Algorithm1<Key>>("algorithm-1", work, entries);
  }
}

BENCH_FOR_BOTH_WIDTHS(add_algorithm_1);

} // namespace bench
