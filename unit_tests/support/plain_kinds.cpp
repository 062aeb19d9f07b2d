// Other key types that the default hash and equality serve.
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

struct PairMaker : DefaultFunctions<Kokkos::pair<std::int32_t, std::int64_t>> {
  static Key key(Id id, std::size_t /*salt*/) {
    return {static_cast<std::int32_t>(id % 4), static_cast<std::int64_t>(id / 4)};
  }
  static Id id(Key const& key) { return static_cast<Id>(key.second) * 4 + static_cast<Id>(key.first); }
};

std::vector<Kind> plain_kinds() {
  return {make_kind<IntegerMaker<std::int8_t>>("int8"), make_kind<BytesMaker<Bytes<3>>>("3 bytes"),
          make_kind<BytesMaker<Bytes<12>>>("12 bytes"), make_kind<BytesMaker<__uint128_t>>("uint128"),
          make_kind<RealMaker<double>>("double"),       make_kind<PairMaker>("padded pair")};
}

} // namespace testing
