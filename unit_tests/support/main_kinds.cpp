// The key types that make every call.
#include "make_kind.hpp"

std::vector<testing::Kind> testing::main_kinds() {
  return {make_kind<IntegerMaker<std::uint32_t>, true>("uint32"), make_kind<IntegerMaker<std::int64_t>, true>("int64")};
}
