// How many different keys are there? The answer only steers the build; no result depends on it.
// The share of flags that a sample marks gives the number of keys in it (linear counting).
#pragma once

#include <hashgraph/detail/local/path.hpp>

#include <cmath>
#include <cstdint>

namespace hashgraph::detail {

struct DistinctEstimate {
  Index likely = 0;
  Index generous = 0;           ///< Rarely exceeded, unless few keys were sampled.
  Array<Counter> sample_counts; ///< For `path::place`.
};

/// Reads the keys once, and waits for the instance. `map` is that of a plain build.
template <class Value, class Ctx, class Key, class Hasher>
DistinctEstimate estimate_distinct(Ctx const& ctx, Array<Key const> const& keys, Hasher const& hasher, BucketMap map) {
  // Samples one key in 1024, but no fewer than 256 and no more than a million.
  int const bits = max(min(10, log2_down(keys.size / 256)), log2_up(keys.size) - 20);
  Index const flag_count = 4 * (keys.size >> bits) + 64;
  auto const flags = allocate_filled<unsigned char>(ctx, "hashgraph::estimate::flags", flag_count, 0);
  Sampler const sampler{static_cast<std::uint32_t>((two_to(32) - 1) >> bits), static_cast<std::uint32_t>(flag_count),
                        flags.data};
  auto const counts = path::sample<Value>(ctx, keys, BucketOf<Hasher>{hasher, map}, sampler);
  Index const marked = min(sum(ctx, "hashgraph::estimate::count", flag_count, FlagAt{flags.data}), flag_count - 1);
  double const sampled =
      -static_cast<double>(flag_count) * std::log1p(-static_cast<double>(marked) / static_cast<double>(flag_count));
  auto const scaled = [&](double count) { return min(keys.size, static_cast<Index>(std::ldexp(count, bits))); };
  return {scaled(sampled), scaled(sampled + min(4 * std::sqrt(sampled), sampled / 2)), counts};
}

} // namespace hashgraph::detail
