// Makes the calls for one key type. A `Maker` has a Key, a Hash, an Equal, `key(id, salt)` and `id(key)`.
#pragma once

#include "answers.hpp"
#include "views.hpp"

namespace testing {

template <class KeyType>
struct DefaultFunctions {
  using Key = KeyType;
  using Hash = hashgraph::Murmur3<Key>;
  using Equal = hashgraph::KeyEqual<Key>;
};

template <class Integer>
struct IntegerMaker : DefaultFunctions<Integer> {
  static Integer key(Id id, std::size_t /*salt*/) { return static_cast<Integer>(id); }
  static Id id(Integer key) { return static_cast<std::make_unsigned_t<Integer>>(key); }
};

template <class Maker>
Array<typename Maker::Key> keys_of(Ids const& ids) {
  // Any padding differs from one key to the next.
  using Key = typename Maker::Key;
  std::vector<Key> keys(ids.size());
  for (std::size_t i = 0; i < ids.size(); ++i) {
    keys[i] = Maker::key(ids[i], i + rank());
    if constexpr (alignof(Key) == 8 && !std::has_unique_object_representations_v<Key> && std::is_class_v<Key>) {
      std::memset(reinterpret_cast<char*>(&keys[i]) + 4, static_cast<int>(i), 4);
    }
  }
  return to_view(keys);
}

template <class Maker>
Numbers ids_of(Array<typename Maker::Key> const& keys) {
  Numbers ids;
  for (auto const& key : to_vector(keys)) ids.push_back(static_cast<std::int64_t>(Maker::id(key)));
  return ids;
}

struct Combine {
  bool in_order;
  KOKKOS_FUNCTION std::int64_t operator()(std::int64_t a, std::int64_t b) const {
    return in_order ? (3 * a + b) % 1000003 : a + b;
  }
};

struct AddMatch {
  Array<std::int64_t> sums;
  template <class Key>
  KOKKOS_FUNCTION void operator()(std::int64_t query, Key const& /*key*/, std::int64_t value) const {
    Kokkos::atomic_add(&sums(query), 1 + value);
  }
};

template <class Ref, class Key>
void look_up_in_kernel(Ref const& ref, Array<Key> const& queries, Answers::More& more) {
  auto const counts = garbage<std::int64_t>(queries.size());
  auto const sums = garbage<std::int64_t>(queries.size());
  auto const found = garbage<std::int64_t>(queries.size());
  Kokkos::parallel_for(
      "test", queries.size(), KOKKOS_LAMBDA(int i) {
        counts(i) = ref.contains(queries(i)) == (ref.count(queries(i)) != 0) ? ref.count(queries(i)) : -1;
        found(i) = ref.find(queries(i), -1);
        sums(i) = 0;
        ref.for_each(queries(i), [&](std::int64_t value) { sums(i) += value; });
      });
  more.ref_counts = to_vector(counts);
  more.ref_sums = to_vector(sums);
  more.ref_found = to_vector(found);
}

template <class Maker, class Table, class Local>
Answers::More more_answers(Table const& table, Local const& local, Share const& share,
                           hashgraph::Workspace* workspace) {
  Exec const exec;
  auto const queries = keys_of<Maker>(share.queries);
  Answers::More more;
  auto const contained = garbage<bool>(queries.size());
  table.contains(exec, queries, contained, workspace);
  more.contained = to_vector<char>(contained);

  auto const set = table.build_aligned(exec, keys_of<Maker>(share.keys), workspace);
  auto const narrow = garbage<std::int32_t>(queries.size());
  set.count(exec, queries, narrow, workspace);
  for (std::int32_t const count : to_vector(narrow)) more.narrow_counts.push_back(count);
  more.matches = set.count_matches(exec, queries, workspace);
  more.intersection = hashgraph::count_matches(exec, table, table.build_aligned(exec, queries, workspace));
  more.distinct_keys = static_cast<std::int64_t>(set.distinct(exec, workspace).keys.size());

  auto const reduced = table.reduce_by_key(exec, Combine{share.options.stable}, workspace);
  more.reduced_ids = ids_of<Maker>(reduced.keys);
  more.reduced = to_vector(reduced.values);
  auto const sums = to_view(Numbers(summed(static_cast<std::int64_t>(queries.size()))));
  table.for_each_match(exec, queries, AddMatch{sums}, workspace);
  more.called_back = to_vector(sums);
  look_up_in_kernel(local.ref(), queries, more);
  return more;
}

template <class Maker, bool AllCalls, class Table, class Local>
Answers answers_of(Table const& table, Local const& local, Share const& share, hashgraph::Workspace* workspace) {
  Exec const exec;
  auto const queries = keys_of<Maker>(share.queries);
  auto const counts = garbage<std::int64_t>(queries.size());
  auto const found = garbage<std::int64_t>(queries.size());
  table.count(exec, queries, counts, workspace);
  table.find(exec, queries, found, -1 - rank(), workspace);
  auto const lists = table.retrieve(exec, queries, workspace);
  auto const distinct = table.distinct(exec, workspace);
  Answers answers{table.size(),
                  to_vector(counts),
                  to_vector(found),
                  {to_vector(lists.offsets), to_vector(lists.values)},
                  ids_of<Maker>(distinct.keys),
                  to_vector(distinct.counts),
                  {},
                  {},
                  std::nullopt};
  if constexpr (AllCalls) answers.more = more_answers<Maker>(table, local, share, workspace);
  return answers;
}

template <class Maker, bool AllCalls, class... Where>
Answers with_aggregates(Answers answers, Share const& share, typename Maker::Hash const& hash,
                        hashgraph::Workspace* workspace, Where const&... where) {
  auto const keys = keys_of<Maker>(share.keys);
  auto const counted = hashgraph::count_by_key(where..., keys, share.options, workspace, hash, typename Maker::Equal{});
  answers.counted_ids = ids_of<Maker>(counted.keys);
  answers.counted = to_vector(counted.counts);
  if constexpr (AllCalls) {
    auto const rows = to_view(sequence<std::int64_t>(keys.size(), share.first_row));
    auto const reduced =
        hashgraph::reduce_by_key(where..., keys, rows, Combine{share.options.stable}, share.options, workspace);
    answers.more->aggregated_ids = ids_of<Maker>(reduced.keys);
    answers.more->aggregated = to_vector(reduced.values);
  }
  return answers;
}

template <class Maker, bool AllCalls = false>
Kind make_kind(std::string name, typename Maker::Hash hash = {}) {
  auto const answer = [hash](Share const& share) {
    using Key = typename Maker::Key;
    using Hash = typename Maker::Hash;
    using Equal = typename Maker::Equal;
    auto const keys = keys_of<Maker>(share.keys);
    auto const rows = to_view(sequence<std::int64_t>(keys.size(), share.first_row));
    hashgraph::Workspace kept;
    auto* const workspace = share.workspace ? &kept : nullptr;
#if HASHGRAPH_HAS_MPI
    if (share.distributed) {
      hashgraph::DistributedTable<Key, std::int64_t, Space, Hash, Equal> const table(ON_WORLD, keys, rows,
                                                                                     share.options, workspace, hash);
      return with_aggregates<Maker, AllCalls>(answers_of<Maker, AllCalls>(table, table.local(), share, workspace),
                                              share, hash, workspace, ON_WORLD);
    }
#endif
    hashgraph::Table<Key, std::int64_t, Space, Hash, Equal> const table(Exec{}, keys, rows, share.options, workspace,
                                                                        hash);
    return with_aggregates<Maker, AllCalls>(answers_of<Maker, AllCalls>(table, table, share, workspace), share, hash,
                                            workspace, Exec{});
  };
  return {std::move(name), [](Id id) { return Maker::id(Maker::key(id, 0)); }, answer};
}

} // namespace testing
