// Zoltan's distributed directory, with one bucket for each key.
#include "../contender.hpp"

#if BENCH_HAS_ZOLTAN
#include <zoltan.h>
#include <zoltan_dd.h>
#endif

namespace bench {

#if BENCH_HAS_ZOLTAN
namespace {

template <class Key>
class Directory final : public Contender<Key> {
public:
  explicit Directory(Workload<Key> const& work) : work_(work), size_(static_cast<int>(work.keys.size())) {
    float version = 0;
    Zoltan_Initialize(0, nullptr, &version);
  }
  Directory(Directory const&) = delete;
  Directory& operator=(Directory const&) = delete;
  ~Directory() override { clear(); }

  void build() override {
    require(Zoltan_DD_Create(&directory_, MPI_COMM_WORLD, words, 0, sizeof(Key), size_, 0));
    require(Zoltan_DD_Update(directory_, ids(work_.keys), nullptr, bytes(work_.values), nullptr, size_));
  }

  void query(Array<Key> const& answers) override {
    require(Zoltan_DD_Find(directory_, ids(work_.queries), nullptr, bytes(answers), nullptr, size_, nullptr));
  }

  void clear() override {
    if (directory_ != nullptr) Zoltan_DD_Destroy(&directory_);
  }

  static constexpr int word_bytes = sizeof(ZOLTAN_ID_TYPE);
  static constexpr int words = sizeof(Key) / word_bytes;

private:
  static ZOLTAN_ID_PTR ids(Array<Key> const& keys) { return reinterpret_cast<ZOLTAN_ID_PTR>(keys.data()); }
  static char* bytes(Array<Key> const& values) { return reinterpret_cast<char*>(values.data()); }

  static void require(int status) {
    if (status != ZOLTAN_OK) throw std::runtime_error("Zoltan failed with status " + std::to_string(status));
  }

  Workload<Key> const& work_;
  int size_;
  Zoltan_DD_Directory* directory_ = nullptr;
};

} // namespace
#endif

template <class Key>
void add_zoltan([[maybe_unused]] Workload<Key> const& work, Entries<Key>& entries) {
  Entry<Key> entry{"zoltan", nullptr, "is not in this build"};
#if BENCH_HAS_ZOLTAN
  if (!work.settings.values || work.settings.input != "unique" || work.settings.hit_rate >= 0) {
    entry.absence = "is a directory: it needs --input unique --values";
  } else if (!work.job.uses_mpi()) {
    entry.absence = "needs an MPI launcher";
  } else if (!std::is_same_v<Exec::memory_space, Kokkos::HostSpace>) {
    entry.absence = "runs on CPUs only";
  } else if (Directory<Key>::words == 0 || work.total_keys / work.job.size() >= INT32_MAX / 64) {
    entry.absence = "cannot hold these keys";
  } else {
    entry.contender = std::make_unique<Directory<Key>>(work);
  }
#endif
  entries.push_back(std::move(entry));
}

BENCH_FOR_BOTH_WIDTHS(add_zoltan);

} // namespace bench
