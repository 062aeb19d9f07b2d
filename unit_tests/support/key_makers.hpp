// Makers of keys that are no integers.
#pragma once

#include "make_kind.hpp"

#include <cmath>

namespace testing {

template <int Size>
struct Bytes {
  unsigned char bytes[Size];
};

/// The id fills the last bytes, which a hash of a prefix would miss.
template <class Key>
struct BytesMaker : DefaultFunctions<Key> {
  static constexpr std::size_t used = sizeof(Key) < 8 ? sizeof(Key) : 8;

  static Key key(Id id, std::size_t /*salt*/) {
    Key key{};
    std::memcpy(reinterpret_cast<char*>(&key) + sizeof(Key) - used, &id, used);
    return key;
  }

  static Id id(Key const& key) {
    Id id = 0;
    std::memcpy(&id, reinterpret_cast<char const*>(&key) + sizeof(Key) - used, used);
    return id;
  }
};

/// Ids 0 and 1 are zero and NaN, with a sign and a payload that vary.
template <class Real>
struct RealMaker : DefaultFunctions<Real> {
  static Real key(Id id, std::size_t salt) {
    id %= 1U << 23U;
    Real const sign = salt % 2 == 0 ? 1 : -1;
    if (id > 1) return static_cast<Real>(id) / 4;
    if (id == 0) return sign * 0;
    Real nan = std::copysign(std::numeric_limits<Real>::quiet_NaN(), sign);
    std::memset(&nan, static_cast<int>(salt), 1);
    return nan;
  }

  static Id id(Real key) { return std::isnan(key) ? 1 : static_cast<Id>(key * 4); }
};

/// The bits that a key shares with `keep`, and all those of `constant`.
template <class Word>
struct WeakHash {
  Word keep;
  Word constant;

  KOKKOS_FUNCTION Word operator()(Id key) const { return (static_cast<Word>(key) & keep) | constant; }
};

struct Tagged {
  std::int32_t ignored;
  Id id;

  KOKKOS_FUNCTION operator Id() const { return id; } // NOLINT(google-explicit-constructor): for WeakHash
};

struct SameId {
  KOKKOS_FUNCTION bool operator()(Tagged const& a, Tagged const& b) const { return a.id == b.id; }
};

struct TaggedMaker {
  using Key = Tagged;
  using Hash = WeakHash<std::uint64_t>;
  using Equal = SameId;

  static Tagged key(Id id, std::size_t salt) { return {static_cast<std::int32_t>(salt), id}; }
  static Id id(Tagged const& key) { return key.id; }
};

} // namespace testing
