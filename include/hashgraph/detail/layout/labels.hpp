// Labels: the small integers by which keys are counted, grouped and sampled.
#pragma once

#include <hashgraph/detail/base/atomics.hpp>
#include <hashgraph/detail/layout/bucket_map.hpp>

#include <cstdint>

namespace hashgraph::detail {

/// A key's bucket, or with a shift, the piece of 2^shift buckets that holds it.
template <class Hasher>
struct BucketOf {
  Hasher hasher;
  BucketMap<typename Hasher::Word> map;
  int shift = 0;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION typename Hasher::Word operator()(Key const& key) const {
    return map(hasher(key)) >> shift;
  }
};

/// One of `bins` equal parts of all hashes.
template <class Hasher>
struct BinOf {
  Hasher hasher;
  std::uint32_t bins;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION std::uint32_t operator()(Key const& key) const {
    return scale(top_32_bits(hasher(key)), bins);
  }
};

/// The group that a table gives that bin.
template <class Hasher>
struct GroupOf {
  BinOf<Hasher> bin_of;
  std::uint32_t const* groups;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION std::uint32_t operator()(Key const& key) const {
    return groups[bin_of(key)];
  }
};

/// An unsigned key itself, or a range of its bits.
struct KeyBits {
  int shift = 0;
  std::uint64_t mask = UINT64_MAX;

  template <class Key>
  KOKKOS_FORCEINLINE_FUNCTION Key operator()(Key key) const {
    return key >> shift & static_cast<Key>(mask);
  }
};

/// A key is sampled if its hash ends in enough zero bits, so all its copies are or none is. It then marks a flag.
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

} // namespace hashgraph::detail
