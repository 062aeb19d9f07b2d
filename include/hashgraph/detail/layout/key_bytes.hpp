// The bytes that stand for a key: the same for equal keys, and without padding.
#pragma once

#include <hashgraph/detail/base/arrays.hpp>
#include <hashgraph/detail/base/kokkos_compat.hpp>
#include <hashgraph/detail/layout/warnings.hpp>

#include <array>
#include <complex>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

namespace hashgraph::detail {

/// What is wrong with a key's bytes, from the least to the worst.
enum class KeyFault { none, addresses, padding, hidden_members };

template <class T>
inline constexpr bool is_letter =
    std::is_same_v<T, char> || std::is_same_v<T, wchar_t> || std::is_same_v<T, char16_t> || std::is_same_v<T, char32_t>;

template <class Key, class = void>
inline constexpr bool is_span = false;
template <class Key>
inline constexpr bool is_span<Key, std::void_t<decltype(std::declval<Key&>().subspan(0))>> = true;

template <class Key, class = void>
inline constexpr bool is_text = std::is_pointer_v<Key>&& is_letter<std::remove_const_t<std::remove_pointer_t<Key>>>;
template <class Key>
inline constexpr bool is_text<Key, std::void_t<decltype(std::declval<Key&>().remove_prefix(0))>> = true;

template <class Key>
constexpr KeyFault fault_in_bytes() {
  if (std::has_unique_object_representations_v<Key>)
    return is_text<Key> || is_span<Key> ? KeyFault::addresses : KeyFault::none;
  return std::is_trivially_copyable_v<Key> ? KeyFault::padding : KeyFault::hidden_members;
}

template <class Key, class = void>
struct KeyBytes {
  static constexpr KeyFault fault = fault_in_bytes<Key>();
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
  static constexpr KeyFault fault = KeyFault::none;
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
  static constexpr KeyFault fault = First::fault < Second::fault ? Second::fault : First::fault;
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

/// A key that lies in memory as `Size` members of one type. Their accessors are no device code, or differ by version.
template <class Key, class Member, std::size_t Size>
struct MemberBytes {
  using Each = KeyBytes<Member>;
  static constexpr KeyFault fault = Each::fault;
  static constexpr int size = int{Size} * Each::size;

  KOKKOS_FORCEINLINE_FUNCTION static Member const* members(Key const& key) {
    return reinterpret_cast<Member const*>(&key);
  }

  KOKKOS_FORCEINLINE_FUNCTION static void write(Key const& key, unsigned char* bytes) {
    for (std::size_t i = 0; i < Size; ++i) Each::write(members(key)[i], bytes + i * Each::size);
  }

  KOKKOS_FORCEINLINE_FUNCTION static bool equal(Key const& a, Key const& b) {
    bool same = true;
    for (std::size_t i = 0; i < Size; ++i) same &= Each::equal(members(a)[i], members(b)[i]);
    return same;
  }
};

/// Arrays of plain members are compared whole, which is faster.
template <class Member>
using IfNotPlain =
    std::enable_if_t<fault_in_bytes<Member>() != KeyFault::none || KeyBytes<Member>::fault != KeyFault::none>;

template <class T, std::size_t Size>
struct KeyBytes<std::array<T, Size>, IfNotPlain<T>> : MemberBytes<std::array<T, Size>, T, Size> {};

template <class T, std::size_t Size>
struct KeyBytes<Kokkos::Array<T, Size>, IfNotPlain<T>> : MemberBytes<Kokkos::Array<T, Size>, T, Size> {};

template <class T>
struct KeyBytes<std::complex<T>, IfNotPlain<T>> : MemberBytes<std::complex<T>, T, 2> {};

template <class T>
struct KeyBytes<Kokkos::complex<T>> : MemberBytes<Kokkos::complex<T>, T, 2> {};

/// A key that cannot be stored has a message of its own.
template <class Key, KeyFault Fault = is_storable<Key> ? KeyBytes<Key>::fault : KeyFault::none>
struct RequirePlainBytes {
  static_assert(Fault != KeyFault::padding,
                "hashgraph: this key type has padding or floating-point members, so equal keys may differ in "
                "their bytes. Use an array or a pair, or give the table a Hash and an Equal of your own.");
  static_assert(
      Fault != KeyFault::hidden_members,
      "hashgraph: the default hash cannot see the members of a std::tuple, or of another type that is not "
      "trivially copyable. Use an array, a pair or a struct, or give the table a Hash and an Equal of your own.");
  static_assert(sizeof(WarnOfAddresses<Key, Fault == KeyFault::addresses>) != 0);
};

} // namespace hashgraph::detail
