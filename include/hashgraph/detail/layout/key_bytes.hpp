// The bytes that stand for a key: the same for equal keys, and without padding.
#pragma once

#include <hashgraph/detail/base/kokkos_compat.hpp>

#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

namespace hashgraph::detail {

template <class Key, class = void>
struct KeyBytes {
  static constexpr bool defined = std::has_unique_object_representations_v<Key>;
  static constexpr int size = static_cast<int>(sizeof(Key));

  KOKKOS_FORCEINLINE_FUNCTION static void write(Key const& key, unsigned char* bytes) {
    Key const whole = key; // or nvcc loads it byte by byte
    memcpy(bytes, &whole, sizeof(Key));
  }

  KOKKOS_FORCEINLINE_FUNCTION static bool equal(Key const& a, Key const& b) {
    if constexpr (std::is_integral_v<Key>) {
      return a == b;
    } else {
      // Device code has no memcmp. A word that is part key and part zeros would stall a CPU.
      using Word = std::conditional_t<size % 8 == 4, std::uint32_t, std::uint64_t>;
      constexpr int words = (size + int{sizeof(Word)} - 1) / int{sizeof(Word)};
      Word a_words[words] = {};
      Word b_words[words] = {};
      write(a, reinterpret_cast<unsigned char*>(a_words));
      write(b, reinterpret_cast<unsigned char*>(b_words));
      Word difference = 0;
      for (int i = 0; i < words; ++i) difference |= a_words[i] ^ b_words[i];
      return difference == 0;
    }
    HASHGRAPH_UNREACHABLE;
  }
};

template <class Key>
struct KeyBytes<Key, std::enable_if_t<std::is_same_v<Key, float> || std::is_same_v<Key, double>>> {
  static constexpr bool defined = true;
  static constexpr int size = static_cast<int>(sizeof(Key));
  using Bits = std::conditional_t<size == 4, std::uint32_t, std::uint64_t>;

  // Integer tests, so that -ffast-math in the user's build cannot fold them away.
  KOKKOS_FORCEINLINE_FUNCTION static Bits canonical(Key key) {
    constexpr auto infinity = static_cast<Bits>(size == 4 ? 0x7f800000 : 0x7ff0000000000000);
    constexpr Bits quiet_nan = infinity | infinity >> 1;
    Bits bits = 0;
    memcpy(&bits, &key, sizeof(Key));
    Bits const magnitude = bits << 1 >> 1;
    if (magnitude > infinity) return quiet_nan;
    return magnitude == 0 ? 0 : bits;
  }

  KOKKOS_FORCEINLINE_FUNCTION static void write(Key key, unsigned char* bytes) {
    KeyBytes<Bits>::write(canonical(key), bytes);
  }

  KOKKOS_FORCEINLINE_FUNCTION static bool equal(Key a, Key b) { return canonical(a) == canonical(b); }
};

template <class Pair, class First = KeyBytes<typename Pair::first_type>,
          class Second = KeyBytes<typename Pair::second_type>>
struct PairBytes {
  static constexpr bool defined = First::defined && Second::defined;
  static constexpr int size = First::size + Second::size;

  KOKKOS_FORCEINLINE_FUNCTION static void write(Pair const& key, unsigned char* bytes) {
    First::write(key.first, bytes);
    Second::write(key.second, bytes + First::size);
  }

  KOKKOS_FORCEINLINE_FUNCTION static bool equal(Pair const& a, Pair const& b) {
    return First::equal(a.first, b.first) && Second::equal(a.second, b.second);
  }
};

template <class A, class B>
struct KeyBytes<Kokkos::pair<A, B>> : PairBytes<Kokkos::pair<A, B>> {};

template <class A, class B>
struct KeyBytes<std::pair<A, B>> : PairBytes<std::pair<A, B>> {};

template <class Key>
struct RequirePlainBytes {
  static_assert(KeyBytes<Key>::defined,
                "hashgraph: this key type has padding or floating-point members, so equal keys may differ in "
                "their bytes. Give the table a Hash and an Equal of your own.");
};

} // namespace hashgraph::detail
