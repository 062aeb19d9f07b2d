// Key types with a hash and an equality of the user's.
#include "key_makers.hpp"

namespace testing {
/// One word, of which half is no part of the key.
struct Stamped {
  std::uint32_t id;
  std::uint32_t stamp;
};
} // namespace testing

template <>
struct hashgraph::Murmur3<testing::Stamped> {
  KOKKOS_FUNCTION std::uint32_t operator()(testing::Stamped key) const { return Murmur3<std::uint32_t>{}(key.id); }
};

template <>
struct hashgraph::KeyEqual<testing::Stamped> {
  KOKKOS_FUNCTION bool operator()(testing::Stamped a, testing::Stamped b) const { return a.id == b.id; }
};

namespace testing {

struct StampedMaker : DefaultFunctions<Stamped> {
  static Stamped key(Id id, std::size_t salt) {
    return {static_cast<std::uint32_t>(id), static_cast<std::uint32_t>(salt)};
  }
  static Id id(Stamped const& key) { return key.id; }
};

struct WeakMaker : IntegerMaker<std::uint32_t> {
  using Hash = WeakHash<std::uint32_t>;
};

std::vector<Kind> custom_kinds() {
  return {make_kind<TaggedMaker>("identity of a padded struct with an ignored field", {UINT64_MAX, 0}),
          make_kind<WeakMaker>("identity", {UINT32_MAX, 0}),
          make_kind<WeakMaker>("constant 2^31", {0, 1U << 31U}),
          make_kind<WeakMaker>("constant of 32 ones", {0, UINT32_MAX}),
          make_kind<TaggedMaker>("constant 2^63", {0, Id{1} << 63U}),
          make_kind<TaggedMaker>("constant of 64 ones", {0, UINT64_MAX}),
          make_kind<StampedMaker>("specialised defaults")};
}

} // namespace testing
