// How many different keys are there? The answer only steers the build; no result depends on it.
//
// A key is sampled if its hash ends in enough zero bits, so all its copies are or none is. The
// sampled keys mark flags, and the share of flags marked gives their number (linear counting).
#pragma once

#include <hashgraph/detail/atomics.hpp>
#include <hashgraph/detail/bucket_map.hpp>
#include <hashgraph/detail/group_team.hpp>
#include <hashgraph/detail/workers.hpp>

#include <cmath>
#include <cstdint>
#include <type_traits>

namespace hashgraph::detail {

struct DistinctEstimate {
  Index likely = 0;
  Index generous = 0;           ///< Rarely exceeded, unless few keys were sampled.
  Buffer<Counter> first_counts; ///< On the team path, what the same pass counted for a plain build.
};

struct Sampler {
  std::uint32_t mask;
  std::uint32_t flag_count;
  unsigned char* flags;

  KOKKOS_FORCEINLINE_FUNCTION void mark(std::uint32_t hash) const {
    if ((hash & mask) != 0) return;
    unsigned char* const flag = flags + scale(avalanche(hash), flag_count);
    if (load_relaxed(flag) == 0) store_relaxed<unsigned char>(flag, 1);
  }
};

/// A key's bucket, sampling the key on the way.
template <class Hasher>
struct SamplingBucketOf {
  BucketOf<Hasher> bucket_of;
  Sampler sampler;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION typename Hasher::Word operator()(Key const& key) const {
    auto const hash = bucket_of.hasher(key);
    sampler.mark(static_cast<std::uint32_t>(hash));
    return bucket_of.map(hash);
  }
};

template <class Key, class Hasher>
std::uint32_t sampling_hash(Hasher const& hasher, Key const& key) {
  if constexpr (std::is_integral_v<Key> && sizeof(Key) == 8 && std::is_same_v<decltype(hasher.hash), Murmur3<Key>>) {
    // As good a sample for a quarter of the time.
    auto const bits = static_cast<std::uint64_t>(key);
    return avalanche(static_cast<std::uint32_t>(bits) + top_32_bits(bits) * 0x9e3779b9U + 1);
  } else {
    return static_cast<std::uint32_t>(hasher(key));
  }
  HASHGRAPH_UNREACHABLE;
}

/// On the host, most blocks are passed over after one vectorised test.
template <class Key, class Hasher>
void sample_range(Sampler sampler, Hasher hasher, Key const* keys, Index begin, Index end) {
  constexpr Index block = 64;
  std::uint32_t hashes[block];
  for (; begin + block <= end; begin += block) {
    std::uint32_t least = sampler.mask;
    for (Index i = 0; i < block; ++i) hashes[i] = sampling_hash(hasher, keys[begin + i]);
    for (std::uint32_t const hash : hashes) least = min(least, hash & sampler.mask);
    if (least != 0) continue;
    for (std::uint32_t const hash : hashes) sampler.mark(hash);
  }
  for (; begin < end; ++begin) sampler.mark(sampling_hash(hasher, keys[begin]));
}

/// Reads the keys once, and waits for the instance. `bucket_of` is that of a plain build.
template <class Value, class Ctx, class Key, class Hasher>
DistinctEstimate estimate_distinct(Ctx const& ctx, Buffer<Key const> const& keys, BucketOf<Hasher> const& bucket_of) {
  // Samples one key in 4096, but no fewer than 256 and no more than a million.
  int const bits = max(min(12, log2_down(keys.size / 256)), log2_up(keys.size) - 20);
  Index const flag_count = 4 * (keys.size >> bits) + 64;
  auto const flags = allocate_filled<unsigned char>(ctx, "hashgraph::estimate::flags", flag_count, 0);
  Sampler const sampler{static_cast<std::uint32_t>(two_to(bits) - 1), static_cast<std::uint32_t>(flag_count),
                        flags.data};
  Buffer<Counter> counts;
  if (!ctx.on_host_path()) {
    counts = count_first_digit<Value>(ctx, keys, SamplingBucketOf<Hasher>{bucket_of, sampler}, bucket_of.map.buckets);
  } else if constexpr (Ctx::has_host_path) {
    for_each_share(ctx, "hashgraph::estimate::mark", workers_for(ctx, keys.size), keys.size,
                   [&](Index /*worker*/, Index begin, Index end) {
                     sample_range(sampler, bucket_of.hasher, keys.data, begin, end);
                   });
  }

  Index const marked = min(sum(ctx, "hashgraph::estimate::count", flag_count, FlagAt{flags.data}), flag_count - 1);
  double const sampled =
      -static_cast<double>(flag_count) * std::log1p(-static_cast<double>(marked) / static_cast<double>(flag_count));
  auto const scaled = [&](double count) { return min(keys.size, static_cast<Index>(std::ldexp(count, bits))); };
  return {scaled(sampled), scaled(sampled + min(4 * std::sqrt(sampled), sampled / 2)), counts};
}

} // namespace hashgraph::detail
