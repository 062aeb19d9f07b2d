// The tables of the C interface. Each value is one word: the caller's own, or the handle of a wider one.
#include "keys.hpp"
#include "wide_values.hpp"

#include <hashgraph/detail/ranks/change.hpp>

#include <memory>
#include <utility>

namespace hashgraph::detail::c {

using Word = std::uint64_t;

/// A table of any key type. All calls with a context are collective.
class AnyTable {
public:
  using Pointer = std::shared_ptr<AnyTable const>;
  virtual ~AnyTable() = default;

  virtual Network const& network() const = 0;
  virtual Index size() const = 0;
  virtual void count(Ctx const& ctx, Items const& queries, Index* counts) const = 0;
  virtual void find(Ctx const& ctx, Items const& queries, Word* words, Word missing) const = 0;
  virtual Pointer updated(Ctx const& ctx, Items const& keys, Array<Word const> words) const = 0;
  virtual Pointer erased(Ctx const& ctx, Items const& keys) const = 0;
  /// This rank's, and a table that has others in their place.
  virtual Array<Word const> words() const = 0;
  virtual Pointer with_words(Ctx const& ctx, Array<Word const> words) const = 0;
};

template <class Storage>
class TableOf final : public AnyTable {
  using Key = typename Storage::Key;

public:
  explicit TableOf(AllRanks<Storage> table) : table_(std::move(table)) {}

  static Pointer built(Ctx const& ctx, std::shared_ptr<Communicator const> const& comm, Storage const& empty,
                       Items const& keys, Array<Word const> words) {
    AllRanks<Storage> table{{empty}};
    auto padded_keys = keys_of(ctx, keys);
    build_across(ctx, comm, table, Rows<Key const, Word const>{std::move(padded_keys), std::move(words)});
    return std::make_shared<TableOf>(std::move(table));
  }

  Network const& network() const override { return *table_.partition; }
  Index size() const override { return table_.size(); }

  void count(Ctx const& ctx, Items const& queries, Index* counts) const override {
    table_.answer_counts(ctx, keys_of(ctx, queries), OutputRef<Index>{counts});
  }

  void find(Ctx const& ctx, Items const& queries, Word* words, Word missing) const override {
    table_.find(ctx, keys_of(ctx, queries), {words}, missing);
  }

  Pointer updated(Ctx const& ctx, Items const& keys, Array<Word const> words) const override {
    auto padded_keys = keys_of(ctx, keys);
    return std::make_shared<TableOf>(changed(
        ctx, table_, Rows<Key const, Word const>{std::move(padded_keys), std::move(words)}, Update<TakeLast>{}));
  }

  Pointer erased(Ctx const& ctx, Items const& keys) const override {
    // Any values will do for the batch, and spare the compiler a table without.
    Rows<Key const, Word const> batch{keys_of(ctx, keys), {}};
    batch.values = allocate_filled<Word>(ctx, "hashgraph::c::values", keys.size, 0).as_const();
    return std::make_shared<TableOf>(changed(ctx, table_, std::move(batch), Erase{}));
  }

  Array<Word const> words() const override { return table_.local.contents().main.values.as_const(); }

  Pointer with_words(Ctx const& ctx, Array<Word const> words) const override {
    AllRanks<Storage> table = table_;
    auto const contents = std::make_shared<typename Storage::Contents>(table.local.contents());
    contents->main.values = {words.owner, const_cast<Word*>(words.data), words.size};
    if (contents->overflow.size != 0) build_overflow(ctx, table.local, *contents);
    table.local.shared = contents;
    return std::make_shared<TableOf>(std::move(table));
  }

private:
  static Array<Key const> keys_of(Ctx const& ctx, Items const& keys) {
    return padded(ctx, keys, sizeof(Key)).template as<Key const>();
  }

  AllRanks<Storage> table_;
};

} // namespace hashgraph::detail::c

using namespace hashgraph::detail;    // NOLINT(google-build-using-namespace)
using namespace hashgraph::detail::c; // NOLINT(google-build-using-namespace)

struct hashgraph_table { // NOLINT(readability-identifier-naming)
  Index key_bytes;
  Index value_bytes;
  WideValues wide{value_bytes, {}};
  AnyTable::Pointer table{};

  bool is_wide() const { return value_bytes > bytes_of<Word>; }

  /// The words that stand for these values. It keeps wide ones.
  Array<Word const> take_values(Ctx const& ctx, Communicator const& comm, void const* data, Index size) {
    Items const values{"values", data, size, value_bytes};
    if (!is_wide()) return padded(ctx, values, sizeof(Word)).as<Word const>();
    auto const rows = on_device(ctx, values);
    auto handles = wide.next_handles(ctx, comm, size);
    wide = wide.followed_by(ctx, rows);
    return handles;
  }

  /// Collective: once a fifth of the wide values are of no key, each of the others moves to the rank of its key.
  void drop_unused_values(Ctx const& ctx) {
    Communicator const& comm = *table->network().comm;
    if (!is_wide() || comm.total(wide.size()) <= table->size() + table->size() / 4) return;
    auto const used = table->words();
    WideValues const none{value_bytes, {}};
    auto const rows = ctx.allocate_bytes_for("hashgraph::c::values", used.size, value_bytes, 8, Lifetime::table);
    wide.fetch(ctx, table->network(), used, nullptr, rows.data);
    table = table->with_words(ctx, none.next_handles(ctx, comm, used.size));
    wide.rows = rows;
  }
};

namespace {

/// Runs `work(ctx, a copy of the handle's state)` as a collective call, and returns that copy.
template <class Work>
hashgraph_table run_on_table(hashgraph_table const* handle, char const* call, Work const& work) {
  hashgraph_table state = required(handle, call);
  auto const comm = state.table->network().comm;
  comm->run(call, 0, [&] {
    Ctx const ctx = context();
    work(ctx, state);
    ctx.fence();
  });
  return state;
}

} // namespace

int hashgraph_table_create(MPI_Comm comm, void const* keys, void const* values, int64_t n, int key_bytes,
                           int value_bytes, hashgraph_table** out) {
  if (out != nullptr) *out = nullptr;
  return guarded([&] {
    auto made = run_on_duplicate(comm, "table_create", 0, [&](auto const& own) {
      if (out == nullptr) fail("out is NULL");
      Ctx const ctx = context();
      agree_on_widths(*own, key_bytes, value_bytes);
      auto handle = std::make_unique<hashgraph_table>(hashgraph_table{key_bytes, value_bytes});
      handle->table = with_key_type(key_bytes, ctx.options, [&](auto const& empty) {
        return TableOf<std::decay_t<decltype(empty)>>::built(ctx, own, empty, {"keys", keys, n, key_bytes},
                                                             handle->take_values(ctx, *own, values, n));
      });
      ctx.fence();
      return handle;
    });
    *out = made.release();
  });
}

int hashgraph_table_count(hashgraph_table const* table, void const* queries, int64_t n,
                          int64_t* counts) { // NOLINT(readability-non-const-parameter)
  return guarded([&] {
    run_on_table(table, "table_count", [&](Ctx const& ctx, hashgraph_table const& state) {
      Items const results{"counts", counts, n, sizeof(int64_t)};
      auto const room = room_for(ctx, results, results.bytes);
      state.table->count(ctx, {"queries", queries, n, state.key_bytes}, room.as<Index>().data);
      write_back(ctx, room, results);
    });
  });
}

int hashgraph_table_find(hashgraph_table const* table, void const* queries, int64_t n, void* values,
                         void const* missing) {
  return guarded([&] {
    run_on_table(table, "table_find", [&](Ctx const& ctx, hashgraph_table const& state) {
      if (state.value_bytes == 0) fail("this table has no values");
      Items const results{"values", values, n, state.value_bytes};
      Index const width = max(state.value_bytes, bytes_of<Word>);
      auto const room = room_for(ctx, results, width, state.is_wide() ? 1 : 8);
      auto const absent = padded(ctx, {"missing", missing, n != 0 ? 1 : 0, state.value_bytes}, width);
      Items const keys{"queries", queries, n, state.key_bytes};
      if (state.is_wide()) {
        auto const handles = ctx.allocate<Word>("hashgraph::c::handles", n);
        state.table->find(ctx, keys, handles.data, WideValues::none);
        state.wide.fetch(ctx, state.table->network(), handles.as_const(), absent.data, room.data);
      } else {
        state.table->find(ctx, keys, room.as<Word>().data, n != 0 ? ctx.download(absent.as<Word>().data, 1)[0] : 0);
      }
      write_back(ctx, room, results);
    });
  });
}

int hashgraph_table_update(hashgraph_table* table, void const* keys, void const* values, int64_t n) {
  return guarded([&] {
    auto next = run_on_table(table, "table_update", [&](Ctx const& ctx, hashgraph_table& state) {
      auto words = state.take_values(ctx, *state.table->network().comm, values, n);
      state.table = state.table->updated(ctx, {"keys", keys, n, state.key_bytes}, std::move(words));
      state.drop_unused_values(ctx);
    });
    *table = std::move(next);
  });
}

int hashgraph_table_erase(hashgraph_table* table, void const* keys, int64_t n) {
  return guarded([&] {
    auto next = run_on_table(table, "table_erase", [&](Ctx const& ctx, hashgraph_table& state) {
      state.table = state.table->erased(ctx, {"keys", keys, n, state.key_bytes});
      state.drop_unused_values(ctx);
    });
    *table = std::move(next);
  });
}

int hashgraph_table_destroy(hashgraph_table* table) {
  return guarded([&] { delete table; });
}
