// How many different keys are there? The answer only steers the build; no result depends on it.
//
// A key is sampled if its hash ends in enough zero bits, so all its copies are or none is. The
// sampled keys mark flags, and the share of flags marked gives their number (linear counting).
#pragma once

#include <hashgraph/detail/bucket_map.hpp>
#include <hashgraph/detail/workers.hpp>

#include <cmath>
#include <cstdint>
#include <type_traits>

namespace hashgraph::detail {

struct DistinctEstimate {
  Index likely = 0;
  Index generous = 0; ///< Rarely exceeded, unless few keys were sampled.
};

template <class Key, class Hasher>
struct MarkSampled {
  Key const* keys;
  Hasher hasher;
  std::uint32_t mask;
  std::uint32_t flag_count;
  unsigned char* flags;

  KOKKOS_FORCEINLINE_FUNCTION void mark(std::uint32_t hash) const {
    if ((hash & mask) != 0) return;
    unsigned char* const flag = flags + scale(avalanche(hash), flag_count);
    if (load_relaxed(flag) == 0) store_relaxed<unsigned char>(flag, 1);
  }

  KOKKOS_FORCEINLINE_FUNCTION std::uint32_t hash_of(Index i) const {
    if constexpr (std::is_integral_v<Key> && sizeof(Key) == 8 && std::is_same_v<decltype(hasher.hash), Murmur3<Key>>) {
      // As good a sample for a quarter of the time.
      auto const bits = static_cast<std::uint64_t>(keys[i]);
      return avalanche(static_cast<std::uint32_t>(bits) + top_32_bits(bits) * 0x9e3779b9U + 1);
    } else {
      return static_cast<std::uint32_t>(hasher(keys[i]));
    }
    HASHGRAPH_UNREACHABLE;
  }

  KOKKOS_FORCEINLINE_FUNCTION void operator()(Index i) const { mark(hash_of(i)); }

  /// On the host, most blocks are passed over after one vectorised test.
  void mark_range(Index begin, Index end) const {
    constexpr Index block = 64;
    std::uint32_t hashes[block];
    for (; begin + block <= end; begin += block) {
      std::uint32_t least = mask;
      for (Index i = 0; i < block; ++i) hashes[i] = hash_of(begin + i);
      for (std::uint32_t const hash : hashes) least = min(least, hash & mask);
      if (least != 0) continue;
      for (std::uint32_t const hash : hashes) mark(hash);
    }
    for (; begin < end; ++begin) mark(hash_of(begin));
  }
};

struct FlagAt {
  unsigned char const* flags;
  KOKKOS_FORCEINLINE_FUNCTION Index operator()(Index i) const { return flags[i]; }
};

/// Reads the keys once, and waits for the instance.
template <class Ctx, class Key, class Hasher>
DistinctEstimate estimate_distinct(Ctx const& ctx, Buffer<Key const> const& keys, Hasher const& hasher) {
  // Samples one key in 4096, but no fewer than 256 and no more than a million.
  int const bits = max(min(12, log2_down(keys.size / 256)), log2_up(keys.size) - 20);
  Index const flag_count = 4 * (keys.size >> bits) + 64;
  auto const flags = allocate_filled<unsigned char>(ctx, "hashgraph::estimate::flags", flag_count, 0);
  MarkSampled<Key, Hasher> const marker{keys.data, hasher, static_cast<std::uint32_t>(two_to(bits) - 1),
                                        static_cast<std::uint32_t>(flag_count), flags.data};
  if constexpr (Ctx::has_host_path) {
    if (ctx.on_host_path()) {
      for_each_share(ctx, "hashgraph::estimate::mark", workers_for(ctx, keys.size), keys.size,
                     [=](Index /*worker*/, Index begin, Index end) { marker.mark_range(begin, end); });
    }
  }
  if (!ctx.on_host_path()) for_each(ctx, "hashgraph::estimate::mark", keys.size, marker);

  Index const marked = min(sum(ctx, "hashgraph::estimate::count", flag_count, FlagAt{flags.data}), flag_count - 1);
  double const sampled =
      -static_cast<double>(flag_count) * std::log1p(-static_cast<double>(marked) / static_cast<double>(flag_count));
  auto const scaled = [&](double count) { return min(keys.size, static_cast<Index>(std::ldexp(count, bits))); };
  return {scaled(sampled), scaled(sampled + min(4 * std::sqrt(sampled), sampled / 2))};
}

} // namespace hashgraph::detail
