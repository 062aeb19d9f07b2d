// What the public calls run across ranks. All that take a context are collective. One rank alone is one device.
#pragma once

#include <hashgraph/detail/local/one_device.hpp>
#include <hashgraph/detail/ranks/build.hpp>
#include <hashgraph/detail/ranks/replies.hpp>
#include <hashgraph/detail/ranks/retrieve.hpp>

#include <cstdint>

namespace hashgraph::detail {

template <class Storage>
struct AllRanks : Part<Storage> {
  using Key = typename Storage::Key;
  using Value = typename Storage::Value;
  using Keys = Array<Key const>;
  using KeysOnly = AllRanks<typename Storage::KeysOnly>;

  static constexpr std::uint32_t signature = signature_of<Key, Value>;

  using Part<Storage>::local, Part<Storage>::partition, Part<Storage>::alone, Part<Storage>::comm;

  /// Throws any rank's error on all.
  template <class Body>
  auto run(char const* call, Body const& body) const {
    return partition ? comm().run(call, signature, body) : run_named(call, body);
  }

  template <class Ctx, class Answers, class Out>
  void answer(Ctx const& ctx, Keys const& queries, Answers const& kind, Out const& out) const {
    if (alone()) return here().answer(ctx, queries, kind, out);
    answer_across(ctx, *partition, local, queries, kind, out);
  }

  template <class Ctx, class Out>
  void answer_counts(Ctx const& ctx, Keys const& queries, Out const& out) const {
    answer(ctx, queries, count_answers(), out);
  }

  template <class Ctx>
  Index sum_counts(Ctx const& whole, Keys const& queries) const {
    if (alone()) return here().sum_counts(whole, queries);
    Total total;
    ask_owners(whole, *partition, local, queries, count_answers(),
               [&](Ctx const& ctx, auto const& count_at, Index size, Index /*first*/) {
                 total += Total{sum(ctx, "hashgraph::reply::sum", size, count_at)};
               });
    return total_of(total.value);
  }

  template <class Ctx>
  void find(Ctx const& ctx, Keys const& queries, OutputRef<Value> out, Value const& missing) const {
    if (alone()) return here().find(ctx, queries, out, missing);
    answer_across(ctx, *partition, local, queries, FlaggedAnswers<Value>{{local.lookup().values(), missing}},
                  FlaggedOutput<Value>{out, missing});
  }

  template <class Ctx>
  Retrieved<Value, typename Ctx::memory_space> retrieve(Ctx const& ctx, Keys const& queries) const {
    return alone() ? here().retrieve(ctx, queries) : retrieve_across(ctx, *partition, local, queries);
  }

  /// Ranks would have to agree on the number of batches.
  template <class Ctx>
  Index join_batch(Ctx const& ctx) const {
    return alone() ? here().join_batch(ctx) : max_index;
  }

  template <class Ctx>
  Found<typename Storage::Lookup, typename Ctx::memory_space> find_all(Ctx const& ctx, Keys const& queries,
                                                                       Marks marks) const {
    if (alone()) return here().find_all(ctx, queries, marks);
    auto const all = retrieve_across(ctx, *partition, local, queries, marks);
    auto const total = static_cast<Index>(all.values.size());
    return {{as_offsets(all.offsets.data()), local.lookup(), nullptr, items_of(all.values)}, total, {}, all};
  }

  /// Every copy of a hot query travels here, since the callback runs on the owner for each of them.
  template <class Ctx, class Callback>
  void for_each_match(Ctx const& ctx, Keys const& queries, Callback const& callback) const {
    if (alone()) return here().for_each_match(ctx, queries, callback);
    auto const rows = row_numbers(ctx, queries.size, comm().sum_before(queries.size));
    auto const received =
        send_to_owners(ctx, *partition, local.hasher, Rows<Key const, Index const>{queries, rows}).rows;
    here().for_each_match(ctx, received.keys, callback, received.values.data);
  }

  template <class Ctx, class Other>
  Index intersect(Ctx const& ctx, Other const& other) const {
    if (partition && other.partition &&
        (partition->first_hashes != other.partition->first_hashes || !comm().same_ranks_as(other.comm()))) {
      fail("the tables are not aligned; make the second with build_aligned of the first");
    }
    return total_of(here().intersect(ctx, other));
  }

private:
  OneDevice<Storage> here() const { return {local}; }

  CountAnswers count_answers() const {
    if (alone()) return CountAnswers::up_to(local.largest_count());
    return CountAnswers::up_to(local.options.wide_offsets ? max_index : this->largest);
  }

  Index total_of(Index mine) const { return alone() ? mine : comm().total(mine); }
};

} // namespace hashgraph::detail
