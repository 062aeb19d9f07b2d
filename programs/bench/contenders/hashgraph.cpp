// The library, through its public calls.
#include "../contender.hpp"

#include <support/tables.hpp>

namespace bench {
namespace {

template <class Tables, class Key, class Value>
class HashGraph final : public Subject<Key> {
public:
  explicit HashGraph(Workload<Key> const& work) : work_(work), workspace_(work.settings.workspace ? &kept_ : nullptr) {}

  void build() override {
    if constexpr (std::is_void_v<Value>) {
      table_ = Tables::template build<Key>(work_.keys, work_.settings.options, workspace_);
    } else {
      table_ = Tables::template build<Key, Value>(work_.keys, work_.values, work_.settings.options, workspace_);
    }
  }

  void query(Array<Key> const& answers) override {
    if constexpr (std::is_void_v<Value>) {
      table_.count(Exec{}, work_.queries, answers, workspace_);
    } else {
      table_.find(Exec{}, work_.queries, answers, Value{0}, workspace_);
    }
  }

  void clear() override { table_ = {}; }

  std::int64_t intersect() override {
    return hashgraph::count_matches(Exec{}, table_, table_.build_aligned(Exec{}, work_.queries, workspace_));
  }

  std::int64_t bytes() const override { return Tables::local(table_).bytes(); }
  std::int64_t stored_keys() const override { return Tables::local(table_).size(); }

private:
  Workload<Key> const& work_;
  hashgraph::Workspace kept_;
  hashgraph::Workspace* workspace_;
  typename Tables::template Table<Key, Value> table_;
};

} // namespace

template <class Key>
std::unique_ptr<Subject<Key>> make_hashgraph(Workload<Key> const& work) {
  return support::with_tables(work.job, [&](auto tables) -> std::unique_ptr<Subject<Key>> {
    if (work.settings.values) return std::make_unique<HashGraph<decltype(tables), Key, Key>>(work);
    return std::make_unique<HashGraph<decltype(tables), Key, void>>(work);
  });
}

template std::unique_ptr<Subject<std::uint32_t>> make_hashgraph(Workload<std::uint32_t> const&);
template std::unique_ptr<Subject<std::uint64_t>> make_hashgraph(Workload<std::uint64_t> const&);

} // namespace bench
