// Flat loops, sums and scans on the caller's instance, with 64-bit indices.
#pragma once

#include <hashgraph/detail/context.hpp>
#include <hashgraph/detail/function_ref.hpp>

#include <cstdint>

namespace hashgraph::detail {

/// GPU loops past 2^31 items are wrong before Kokkos 4.6, so longer ones are launched in parts.
inline constexpr Index max_launch = two_to(30);

template <class Ctx>
using Range = Kokkos::RangePolicy<typename Ctx::execution_space, Kokkos::IndexType<Index>>;

/// A sum of non-negative terms that sticks at max_index instead of overflowing.
struct Total {
  Index value = 0;

  KOKKOS_FORCEINLINE_FUNCTION static Index add(Index a, Index b) {
    return static_cast<Index>(
        min<std::uint64_t>(static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(b), max_index));
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator+=(Total const& other) { value = add(value, other.value); }
#if HASHGRAPH_KOKKOS_JOINS_VOLATILE
  Total() = default;
  KOKKOS_FORCEINLINE_FUNCTION Total(Index sum) : value(sum) {} // NOLINT(google-explicit-constructor)
  KOKKOS_FORCEINLINE_FUNCTION void operator+=(Total const volatile& other) volatile { value = add(value, other.value); }
#endif
};

template <class Term>
struct SumTerms {
  Term term;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i, Total& total) const { total += Total{term(i)}; }
};

/// The same for a term that only the host can compute, so that a GPU's compiler does not try.
template <class Term>
struct SumHostTerms {
  Term term;
  void operator()(Index i, Total& total) const { total += Total{term(i)}; }
};

template <class Ctx, class Body>
void launch_loop(Ctx const& ctx, char const* label, Index size, Body const& body) {
  for (Index begin = 0; begin < size; begin += max_launch) {
    Kokkos::parallel_for(label, Range<Ctx>(ctx.exec, begin, min(size, begin + max_launch)), body);
  }
}

template <class Ctx, class Body>
Index launch_sum(Ctx const& ctx, char const* label, Index size, Body const& body) {
  // Kokkos waits twice for a result in pageable memory. Pinned memory is too dear to get for one call.
  using Pinned = PinnedSpace<typename Ctx::memory_space>;
  auto const pinned =
      ctx.template allocate<Total, Pinned>("hashgraph::sum", !Ctx::has_host_path && ctx.workspace ? 1 : 0);
  Total total;
  for (Index begin = 0; begin < size; begin += max_launch) {
    Range<Ctx> const range(ctx.exec, begin, min(size, begin + max_launch));
    Total part;
    if constexpr (!Ctx::has_host_path) {
      if (pinned.size != 0) {
        Kokkos::parallel_reduce(label, range, body, Kokkos::View<Total, Pinned, Kokkos::MemoryUnmanaged>(pinned.data));
        ctx.fence();
        part = *pinned.data;
      }
    }
    if (pinned.size == 0) Kokkos::parallel_reduce(label, range, body, part);
    total += part;
  }
  return total.value;
}

/// Gives each host thread one contiguous share of a loop.
template <class Result>
struct HostShares {
  FunctionRef<Result, Index, Index> run;
  Index size;
  Index shares;

  template <class Ctx, class Run>
  HostShares(Ctx const& ctx, Index items, Run const* body)
      : run(body), size(items), shares(min<Index>(items, ctx.exec.concurrency())) {}

  Result operator()(Index share) const {
    return run(part_begin(size, shares, share), part_begin(size, shares, share + 1));
  }
};

/// Calls `body(i)` for each i below `size`.
template <class Ctx, class Body>
void for_each(Ctx const& ctx, char const* label, Index size, Body const& body) {
  if constexpr (Ctx::has_host_path) {
    auto const run = [&body](Index begin, Index end) {
      Body const mine = body; // which no store in the loop can alias
      for (Index i = begin; i < end; ++i) mine(i);
    };
    HostShares<void> const loop(ctx, size, &run);
    launch_loop(ctx, label, loop.shares, loop);
  } else {
    launch_loop(ctx, label, size, body);
  }
}

/// The sum of `term(i)`, or max_index if it overflows. Waits for the instance.
template <class Ctx, class Term>
Index sum(Ctx const& ctx, char const* label, Index size, Term const& term) {
  if constexpr (Ctx::has_host_path) {
    auto const run = [&term](Index begin, Index end) {
      Total total;
      for (Index i = begin; i < end; ++i) total += Total{term(i)};
      return total.value;
    };
    HostShares<Index> const loop(ctx, size, &run);
    return launch_sum(ctx, label, loop.shares, SumHostTerms<HostShares<Index>>{loop});
  } else {
    return launch_sum(ctx, label, size, SumTerms<Term>{term});
  }
  HASHGRAPH_UNREACHABLE;
}

template <class T>
struct Fill {
  T* data;
  T item;
  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { data[i] = item; }
};

template <class T, class Ctx>
Buffer<T> allocate_filled(Ctx const& ctx, char const* label, Index size, T item) {
  auto const buffer = ctx.template allocate<T>(label, size);
  for_each(ctx, label, size, Fill<T>{buffer.data, item});
  return buffer;
}

struct FlagAt {
  unsigned char const* flags;
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i) const { return flags[i]; }
};

/// Each element of Kokkos' scan stands for `Step` lengths.
template <int Step, class Length>
struct ScanLengths {
  using value_type = Total;
  Length length;
  Offsets offsets;
  Index begin;
  Index end;

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index step, Total& total, bool final) const {
    Index const first = begin + step * Step;
    Index const before = begin == 0 ? 0 : offsets[begin];
    if (final && first == 0) offsets.set(0, 0);
    HASHGRAPH_SHORT_LOOP
    for (Index i = first; i < min(first + Step, end); ++i) {
      total += Total{length(i)};
      if (final) offsets.set(i + 1, Total::add(before, total.value));
    }
  }
};

/// Writes the `size + 1` offsets of segments of `length(i)` items. `length(i)` may read `offsets[i + 1]`.
template <class Ctx, class Length>
void scan(Ctx const& ctx, char const* label, Index size, Length const& length, Offsets offsets) {
  // An element costs a GPU well over a hundred instructions.
  constexpr int step = Ctx::has_host_path ? 1 : 8;
  for (Index begin = 0; begin == 0 || begin < size; begin += max_launch) {
    Index const end = min(size, begin + max_launch);
    Kokkos::parallel_scan(label, Range<Ctx>(ctx.exec, 0, max<Index>(divide_up(end - begin, step), 1)),
                          ScanLengths<step, Length>{length, offsets, begin, end});
  }
}

/// Lengths that stand in an array, from index `first` on.
struct StoredLengths {
  Offsets lengths;
  Index first = 0;
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i) const { return lengths[first + i]; }
};

/// The row numbers `first`, `first + 1`, ...
template <class Row, class Ctx>
Buffer<Row const> row_numbers(Ctx const& ctx, Index size, Index first) {
  auto const rows = ctx.template allocate<Row>("hashgraph::rows", size);
  Row* const data = rows.data;
  for_each(
      ctx, "hashgraph::number_rows", size, KOKKOS_LAMBDA(Index i) { data[i] = static_cast<Row>(first + i); });
  return rows.as_const();
}

} // namespace hashgraph::detail
