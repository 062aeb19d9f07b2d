// Each public call as a step of its own, for the tests that watch or disturb all of them.
#pragma once

#include "make_kind.hpp"
#include "scenario.hpp"

#include <map>

namespace testing {

class EveryCall {
public:
  using Key = std::uint32_t;

  EveryCall(Ids const& ids, hashgraph::Workspace* workspace)
      : workspace_(workspace), keys_(keys_of<IntegerMaker<Key>>(ids)),
        unique_(to_view(sequence<Key>(30, 30L * rank()))), values_(to_view(sequence<std::int64_t>(ids.size()))),
        out_(garbage<std::int64_t>(ids.size())), sums_(garbage<std::int64_t>(ids.size() * ranks())),
        found_(garbage<bool>(ids.size())), priorities_(to_view(sequence<int>(ids.size()))),
        map_(ON_WORLD, keys_, values_, options()), set_(map_.build_aligned(Exec{}, keys_)) {}

  std::map<std::string, std::function<void()>> steps() const {
    Exec const exec;
    auto* const w = workspace_;
    return {
#if HASHGRAPH_HAS_MPI
      {"Sharing",
       [this, exec, w] { hashgraph::Sharing<>(ON_WORLD, keys_, priorities_, options(), w).sharers(exec, w); }},
#endif
          {"build", [this, w] { WorldTable<Key, std::int64_t>(ON_WORLD, keys_, values_, options(), w); }},
          {"build_aligned", [this, exec, w] { map_.build_aligned(exec, keys_, w); }},
          {"entries", [this, exec, w] { map_.entries(exec, w); }},
          {"inserted", [this, exec, w] { static_cast<void>(map_.inserted(exec, unique_, first_values(), w)); }},
          {"updated", [this, exec, w] { static_cast<void>(map_.updated(exec, unique_, first_values(), w)); }},
          {"erased",
           [this, exec, w] {
             static_cast<void>(map_.erased(exec, Kokkos::subview(keys_, std::pair{0, 3}), w));
           }},
          {"contains", [this, exec, w] { map_.contains(exec, keys_, found_, w); }},
          {"count", [this, exec, w] { map_.count(exec, keys_, out_, w); }},
          {"count_matches", [this, exec, w] { map_.count_matches(exec, keys_, w); }},
          {"find", [this, exec, w] { map_.find(exec, keys_, out_, -1, w); }},
          {"retrieve", [this, exec, w] { map_.retrieve(exec, keys_, w); }},
          {"for_each_match", [this, exec, w] { map_.for_each_match(exec, keys_, AddMatch{sums_}, w); }},
          {"distinct", [this, exec, w] { map_.distinct(exec, w); }},
          {"reduce_by_key", [this, exec, w] { map_.reduce_by_key(exec, Combine{false}, w); }},
          {"intersect", [this, exec] { hashgraph::count_matches(exec, map_, set_); }},
          {"count_by_key", [this, w] { hashgraph::count_by_key(ON_WORLD, keys_, options(), w); }},
          {"reduce_by_key of rows",
           [this, w] { hashgraph::reduce_by_key(ON_WORLD, keys_, values_, Combine{false}, in_batches(), w); }},
          {"full_join, unique", [this, w] { hashgraph::full_join(ON_WORLD, keys_, unique_, options(), w); }}, {
        "full_join", [this, w] { hashgraph::full_join(ON_WORLD, keys_, keys_, options(), w); }
      }
    };
  }

  std::int64_t count_matches() const { return map_.count_matches(Exec{}, keys_); }

private:
  Array<std::int64_t> first_values() const { return Kokkos::subview(values_, std::pair{0, 30}); }

  static hashgraph::Options options() {
    auto options = base_options();
    options.stable = true;
    return options;
  }

  static hashgraph::Options in_batches() {
    auto options = base_options();
    options.query_batch = 200;
    return options;
  }

  hashgraph::Workspace* workspace_;
  Array<Key> keys_;
  Array<Key> unique_;
  Array<std::int64_t> values_;
  Array<std::int64_t> out_;
  Array<std::int64_t> sums_;
  Array<bool> found_;
  Array<int> priorities_;
  WorldTable<Key, std::int64_t> map_;
  WorldTable<Key> set_;
};

/// This rank's ids for a table of each layout: plain with one long bucket, or collapsed.
inline Ids ids_for_layout(bool collapsed) {
  return collapsed ? Ids(joined(sequence<Id>(20), Ids(100, 5)))
                   : joined(sequence<Id>(300, 1000L * (rank() + 1)), Ids(50, 5));
}

/// The matches of those ids with themselves, over all ranks.
inline std::int64_t matches_for_layout(bool collapsed) {
  std::int64_t const p = ranks();
  return collapsed ? (19 + 101 * 101) * p * p : 300 * p + 2500 * p * p;
}

} // namespace testing
