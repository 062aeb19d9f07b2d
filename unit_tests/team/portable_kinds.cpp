// The few key types that the portable twin is compiled for beside CUDA's warps. A CPU runs it on all.
#include "../support/make_kind.hpp"

namespace testing {

std::vector<Kind> main_kinds() {
  return {make_kind<IntegerMaker<std::uint32_t>>("uint32"), make_kind<IntegerMaker<std::int8_t>>("int8")};
}

std::vector<Kind> plain_kinds() { return {}; }
std::vector<Kind> custom_kinds() { return {}; }

} // namespace testing
