// From hashes to buckets. Every map keeps the order of the hashes, so tables of different sizes
// over the same interval can be walked side by side.
#pragma once

#include <hashgraph/detail/base/integers.hpp>
#include <hashgraph/detail/base/kokkos_compat.hpp>
#include <hashgraph/hash.hpp>
#include <hashgraph/options.hpp>

#include <cmath>
#include <cstdint>
#include <type_traits>

namespace hashgraph::detail {

/// The user's hash, mixed so that a weak one spreads as well as the default.
template <class Key, class Hash>
struct Hasher {
  using Raw = std::decay_t<std::invoke_result_t<Hash const&, Key const&>>;
  using Word = std::conditional_t<sizeof(Raw) <= 4 || sizeof(Key) <= 4, std::uint32_t, std::uint64_t>;

  Hash hash;

  KOKKOS_FORCEINLINE_FUNCTION Word operator()(Key const& key) const {
    Raw const raw = hash(key);
    if constexpr (std::is_same_v<Hash, Murmur3<Key>>) {
      return raw;
    } else if constexpr (sizeof(Raw) > sizeof(Word)) {
      return avalanche(static_cast<Word>(raw) + avalanche(static_cast<Word>(raw >> 8 * sizeof(Word))));
    } else {
      return avalanche(static_cast<Word>(raw));
    }
    HASHGRAPH_UNREACHABLE;
  }
};

/// Multiply and shift: takes a hash to [0, range).
KOKKOS_FORCEINLINE_FUNCTION std::uint32_t scale(std::uint32_t hash, std::uint32_t range) {
#ifdef __CUDA_ARCH__
  return __umulhi(hash, range);
#else
  return static_cast<std::uint32_t>(std::uint64_t{hash} * range >> 32);
#endif
}

KOKKOS_FORCEINLINE_FUNCTION std::uint64_t scale(std::uint64_t hash, std::uint64_t range) {
#ifdef __CUDA_ARCH__
  return __umul64hi(hash, range);
#else
  return static_cast<std::uint64_t>(static_cast<__uint128_t>(hash) * range >> 64);
#endif
}

template <class Word>
KOKKOS_FORCEINLINE_FUNCTION std::uint32_t top_32_bits(Word hash) {
  return static_cast<std::uint32_t>(hash >> (8 * sizeof(Word) - 32));
}

/// The hashes that a rank owns, by their top 32 bits.
struct HashInterval {
  Index begin = 0;
  Index end = two_to(32);
};

template <class Word>
struct BucketMap {
  Word range = 0; ///< Buckets that the whole hash space would have.
  Word first = 0; ///< The first of them that is stored.
  Index buckets = 0;

  /// At least `buckets` for a hash outside the interval.
  KOKKOS_FORCEINLINE_FUNCTION Word operator()(Word hash) const { return scale(hash, range) - first; }
};

template <class Word>
BucketMap<Word> map_range(HashInterval interval, double range) {
  constexpr int low_bits = 8 * sizeof(Word) - 32;
  constexpr double max_range = low_bits == 0 ? 0x1p32 - 1 : 0x1p60;
  BucketMap<Word> map;
  map.range = static_cast<Word>(min(max(std::ceil(range), 1.0), max_range));
  map.first = scale(static_cast<Word>(static_cast<Word>(interval.begin) << low_bits), map.range);
  map.buckets = static_cast<Index>(map(static_cast<Word>((static_cast<Word>(interval.end) << low_bits) - 1))) + 1;
  return map;
}

/// A map with about `buckets` buckets in the interval, which must not be empty.
template <class Word>
BucketMap<Word> map_onto(HashInterval interval, double buckets) {
  return map_range<Word>(interval, buckets * 0x1p32 / static_cast<double>(interval.end - interval.begin));
}

/// The map that the options ask for, for this many stored keys.
template <class Word>
BucketMap<Word> map_for(HashInterval interval, Index keys, Options const& options) {
  if (options.hash_range != 0) return map_range<Word>(interval, static_cast<double>(options.hash_range));
  return map_onto<Word>(interval, static_cast<double>(keys) / options.load_factor);
}

} // namespace hashgraph::detail
