// What a query asks of its match, and how such answers are kept on their way to the caller.
//
// Each kind has `of(match)`, which gives the answer. `in(memory, size)` gives one that also keeps `size`
// answers, by `set` and `get`, in `bytes_each()` each; `columns` calls back with each of its arrays.
#pragma once

#include <hashgraph/detail/atomics.hpp>
#include <hashgraph/detail/launch.hpp>
#include <hashgraph/detail/lookup.hpp>

#include <limits>

namespace hashgraph::detail {

/// In one, four or eight bytes, as few as the largest count allows.
struct CountAnswers {
  static constexpr bool reads_values = false;
  int width;
  void* counts = nullptr;

  static CountAnswers up_to(Index largest) { return {largest <= UINT8_MAX ? 1 : largest <= UINT32_MAX ? 4 : 8}; }

  Index bytes_each() const { return width; }
  CountAnswers in(char* memory, Index /*size*/) const { return {width, memory}; }

  template <class Use>
  void columns(CountAnswers const& other, Use const& use) const {
    use(width, counts, other.counts);
  }

  KOKKOS_FORCEINLINE_FUNCTION Index of(Match match) const { return match.count; }

  KOKKOS_FORCEINLINE_FUNCTION void set(Index i, Index count) const {
    if (width == 1) {
      static_cast<Byte*>(counts)[i] = static_cast<Byte>(count);
    } else {
      Offsets{counts, width == 8}.set(i, count);
    }
  }

  KOKKOS_FORCEINLINE_FUNCTION Index get(Index i) const {
    prefetch_next_line(static_cast<char const*>(counts) + i * width);
    return width == 1 ? static_cast<Index>(static_cast<Byte const*>(counts)[i]) : Offsets{counts, width == 8}[i];
  }

  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i) const { return get(i); }

private:
  /// Unlike a character, it aliases nothing else.
  enum class Byte : std::uint8_t {};
};

template <class Lookup>
struct ValueAnswers {
  static constexpr bool reads_values = true;
  using Value = typename Lookup::Value;
  Lookup lookup;
  Value missing;
  Value* values = nullptr;

  Index bytes_each() const { return bytes_of<Value>; }
  ValueAnswers in(char* memory, Index /*size*/) const { return {lookup, missing, reinterpret_cast<Value*>(memory)}; }

  KOKKOS_FORCEINLINE_FUNCTION Value of(Match match) const {
    if (lookup.main.size == 0) return missing;
    // A miss reads the first value, and discards it.
    return pick(match.count != 0, *lookup.values_at(match.first & -Index{match.count != 0}), missing);
  }

  KOKKOS_FORCEINLINE_FUNCTION void set(Index i, Value const& value) const { store(values, i, value); }
  KOKKOS_FORCEINLINE_FUNCTION Value const& get(Index i) const {
    prefetch_next_line(values + i);
    return values[i];
  }
};

template <class Answers>
struct KeptAnswers {
  Memory owner;
  Answers answers;
};

template <class Ctx, class Answers>
KeptAnswers<Answers> allocate_answers(Ctx const& ctx, char const* label, Answers const& kind, Index size) {
  auto const memory = ctx.allocate_bytes_for(label, size, kind.bytes_each(), alignof(Answers));
  return {memory.owner, kind.in(memory.data, size)};
}

/// The sink of `probe` that gives each answer to `out.set`.
template <class Answers, class Out>
struct Answering {
  static constexpr bool reads_values = Answers::reads_values;
  Answers kind;
  Out out;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match match) const { out.set(i, kind.of(match)); }
};

template <class Answers>
struct Keeping {
  static constexpr bool reads_values = Answers::reads_values;
  Answers answers;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Match match) const { answers.set(i, answers.of(match)); }
};

/// Each query's answer, from where it is kept.
template <class Answers>
struct AnswerAt {
  Answers answers;
  Row const* places;
  KOKKOS_FORCEINLINE_FUNCTION decltype(auto) operator()(Index i) const { return answers.get(places[i]); }
};

template <class Answers, class Out>
struct Deliver {
  AnswerAt<Answers> answer_at;
  Index first;
  Out out;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { out.set(first + i, answer_at(i)); }
};

struct FoundOutput {
  Strided<bool> out;
  KOKKOS_FORCEINLINE_FUNCTION void set(Index i, Index count) const { out.set(i, count != 0); }
};

template <class Count>
struct CountOutput {
  static constexpr Index limit =
      sizeof(Count) >= sizeof(Index) ? max_index : static_cast<Index>(std::numeric_limits<Count>::max());
  Strided<Count> out;
  Counter* largest_misfit; ///< Null where every count must fit.

  KOKKOS_FORCEINLINE_FUNCTION void set(Index i, Index count) const {
    if (count > limit) raise_to(largest_misfit, count);
    out.set(i, static_cast<Count>(count));
  }
};

/// Waits for the instance only if the table is large enough for a count not to fit.
template <class Ctx, class Backend, class Count>
void write_counts(Ctx const& ctx, Backend const& table, Buffer<typename Backend::Key const> const& queries,
                  Strided<Count> out) {
  constexpr Index limit = CountOutput<Count>::limit;
  auto const misfit = allocate_filled<Counter>(ctx, "hashgraph::count::misfit", table.size() > limit ? 1 : 0, 0);
  answer_counts(ctx, table, queries, CountOutput<Count>{out, misfit.data});
  if (misfit.size == 0) return;
  if (Counter const count = ctx.download(misfit.data, 1)[0]; count != 0) {
    fail("a count of ", count, " does not fit the output's type, whose greatest value is ", limit);
  }
}

inline Index checked_total(Index matches) {
  if (matches == max_index) fail("the number of matches does not fit in 63 bits");
  return matches;
}

} // namespace hashgraph::detail
