#pragma once

#include <hashgraph/detail/layout/key_bytes.hpp>
#include <hashgraph/detail/layout/murmur3.hpp>

#include <cstdint>
#include <type_traits>

namespace hashgraph {

/// The default hash, with seed 0: MurmurHash3_x86_32 for keys of up to 4 bytes, else the first
/// word of MurmurHash3_x64_128. A pair, an array or a complex number is hashed as its members,
/// one after the other.
template <class Key>
struct Murmur3 : detail::RequirePlainBytes<Key> {
  using result_type = std::conditional_t<detail::KeyBytes<Key>::size <= 4, std::uint32_t, std::uint64_t>;

  KOKKOS_FORCEINLINE_FUNCTION result_type operator()(Key const& key) const {
    constexpr int size = detail::KeyBytes<Key>::size;
    unsigned char bytes[size];
    detail::KeyBytes<Key>::write(key, bytes);
    if constexpr (size <= 4) {
      return detail::murmur3_32<size>(bytes);
    } else {
      return detail::murmur3_64<size>(bytes);
    }
    HASHGRAPH_UNREACHABLE;
  }
};

/// The default equality: equal bytes, except that -0.0 equals 0.0 and all NaNs are one key.
template <class Key>
struct KeyEqual : detail::RequirePlainBytes<Key> {
  KOKKOS_FORCEINLINE_FUNCTION bool operator()(Key const& a, Key const& b) const {
    return detail::KeyBytes<Key>::equal(a, b);
  }
};

} // namespace hashgraph
