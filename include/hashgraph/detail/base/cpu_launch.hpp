// On a CPU, every loop, sum and scan is one of three launches, with a contiguous share for each thread.
// Kokkos' launch code takes longer to compile than most kernels, so the library holds it compiled.
#pragma once

#include <hashgraph/detail/base/context.hpp>

#include <cstdint>

namespace hashgraph::detail {

template <class Ctx, class... Traits>
using Range = Kokkos::RangePolicy<typename Ctx::execution_space, Kokkos::IndexType<Index>, Traits...>;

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

/// A borrowed callable. It is called once for each thread or team, not each item.
template <class Result, class... Arguments>
class FunctionRef {
public:
  template <class Body>
  explicit FunctionRef(Body const* body)
      : body_(body), call_([](void const* erased, Arguments... arguments) -> Result {
          return (*static_cast<Body const*>(erased))(arguments...);
        }) {}

  Result operator()(Arguments... arguments) const { return call_(body_, arguments...); }

private:
  void const* body_;
  Result (*call_)(void const*, Arguments...);
};

using ShareLoop = FunctionRef<void, Index, Index>;
using ShareSum = FunctionRef<Index, Index, Index>;
using ShareScan = FunctionRef<void, Index, Index, Total&, bool>;

/// Items that each take a few instructions are worth waking a thread for only if there are so many.
inline constexpr Index light_grain = 8192;

/// A share has at least `grain` items.
template <class Ctx>
Index shares_of(Ctx const& ctx, Index size, Index grain) {
  return min<Index>(max<Index>(size / grain, 1), ctx.exec.concurrency());
}

/// Where Kokkos cannot have its threads, as inside the caller's own OpenMP region, the calling thread does all.
template <class Ctx>
void loop_on_cpu(Ctx const& ctx, char const* label, Index size, ShareLoop body, Index grain = 1) {
  if (size == 0) return;
  Index const shares = shares_of(ctx, size, grain);
  // One share is not worth waking the threads, unless a tool is to see the launch.
  if (shares == 1 && !Kokkos::Profiling::profileLibraryLoaded()) return body(0, size);
  ThreadGrant<typename Ctx::execution_space> const threads(ctx.exec);
  if (!threads.is_whole) return body(0, size);
  Kokkos::parallel_for(label, Range<Ctx>(ctx.exec, 0, shares),
                       [=](Index i) { body(part_begin(size, shares, i), part_begin(size, shares, i + 1)); });
}

/// Whether a sum or a scan is worth Kokkos' scratch memory, which older versions share between all callers.
template <class Ctx, class Grant>
bool shares_out(Ctx const& ctx, Grant const& threads) {
  return threads.is_whole && ctx.exec.concurrency() > 1;
}

template <class Ctx>
Index sum_on_cpu(Ctx const& ctx, char const* label, Index size, ShareSum body, Index grain) {
  Total total;
  ThreadGrant<typename Ctx::execution_space> const threads(ctx.exec);
  Index const shares = shares_of(ctx, size, grain);
  if (shares_out(ctx, threads) && shares > 1) {
    auto const add = [=](Index i, Total& sum) {
      sum += Total{body(part_begin(size, shares, i), part_begin(size, shares, i + 1))};
    };
    Kokkos::parallel_reduce(label, Range<Ctx>(ctx.exec, 0, shares), add, total);
  } else {
    auto const add_all = [&](Index begin, Index end) { total.value = body(begin, end); };
    loop_on_cpu(ctx, label, size, ShareLoop(&add_all), max_index);
  }
  return total.value;
}

template <class Ctx>
void scan_on_cpu(Ctx const& ctx, char const* label, Index size, ShareScan body) {
  ThreadGrant<typename Ctx::execution_space> const threads(ctx.exec);
  if (!shares_out(ctx, threads)) {
    auto const scan_all = [&](Index /*begin*/, Index /*end*/) {
      Total total;
      body(0, size, total, true);
    };
    return loop_on_cpu(ctx, label, 1, ShareLoop(&scan_all));
  }
  Index const shares = ctx.exec.concurrency();
  Kokkos::parallel_scan(label, Range<Ctx>(ctx.exec, 0, shares), [=](Index i, Total& total, bool final) {
    // Nothing follows the last share, so nobody needs its sum.
    if (final || i + 1 != shares) body(part_begin(size, shares, i), part_begin(size, shares, i + 1), total, final);
  });
}

using UsualCpuContext = Context<Kokkos::DefaultHostExecutionSpace, Kokkos::HostSpace>;
extern template void loop_on_cpu(UsualCpuContext const&, char const*, Index, ShareLoop, Index);
extern template Index sum_on_cpu(UsualCpuContext const&, char const*, Index, ShareSum, Index);
extern template void scan_on_cpu(UsualCpuContext const&, char const*, Index, ShareScan);

} // namespace hashgraph::detail
