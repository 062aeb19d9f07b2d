// From the lengths of segments to their offsets.
#pragma once

#include <hashgraph/detail/base/launch.hpp>

namespace hashgraph::detail {

template <class Length>
struct ScanLengths {
  using value_type = Total;
  /// An element of Kokkos' scan costs a GPU well over a hundred instructions, so it stands for several lengths.
  static constexpr Index step = 8;
  Length length;
  OffsetsRef offsets;
  Index begin; ///< Of this launch; `offsets[begin]` is known unless it is 0.
  Index end;

  KOKKOS_FORCEINLINE_FUNCTION void add(Index from, Index to, Total& total, bool final) const {
    Index const before = begin == 0 ? 0 : offsets[begin];
    if (final && from == 0) offsets.set(0, 0);
    Total running = total;
    HASHGRAPH_SHORT_LOOP
    for (Index i = from; i < to; ++i) {
      running += Total{length(i)};
      if (final) offsets.set(i + 1, Total::add(before, running.value));
    }
    total = running;
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index element, Total& total, bool final) const {
    add(begin + element * step, min(begin + (element + 1) * step, end), total, final);
  }
};

/// Writes the `size + 1` offsets of segments of `length(i)` items. `length(i)` may read `offsets[i + 1]`.
template <class Ctx, class Length>
void scan(Ctx const& ctx, char const* label, Index size, Length const& length, OffsetsRef offsets) {
  using Scan = ScanLengths<Length>;
  if constexpr (Ctx::on_cpu) {
    auto const run = [&](Index from, Index to, Total& total, bool final) {
      Scan{length, offsets, 0, size}.add(from, to, total, final);
    };
    scan_on_cpu(ctx, label, size, ShareScan(&run));
  } else {
    for (Index begin = 0; begin == 0 || begin < size; begin += max_launch) {
      Index const end = min(size, begin + max_launch);
      Range<Ctx> const elements(ctx.exec, 0, max<Index>(divide_up(end - begin, Scan::step), 1));
      Kokkos::parallel_scan(label, elements, Scan{length, offsets, begin, end});
    }
  }
}

/// The offsets of `size` segments in a new array, and their total, for which it waits.
struct Starts {
  Array<Index> array;
  Index total = 0;

  OffsetsRef ref() const { return as_offsets(array.data); }
};

template <class Ctx, class Length>
Starts starts_of(Ctx const& ctx, char const* label, Index size, Length const& length) {
  Starts starts{ctx.template allocate<Index>(label, size + 1)};
  scan(ctx, label, size, length, starts.ref());
  starts.total = ctx.read(starts.ref(), size);
  return starts;
}

/// Lengths that stand in an array, from index `first` on.
struct StoredLengths {
  OffsetsRef lengths;
  Index first = 0;
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i) const { return lengths[first + i]; }
};

} // namespace hashgraph::detail
