// Other key types that the default hash and equality serve.
#include "key_makers.hpp"

namespace testing {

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
