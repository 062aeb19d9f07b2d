#include <hashgraph/detail/base/allocate.hpp>

#include <cstdint>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace hashgraph::detail {

void (*before_allocation)() = nullptr;

void advise_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] Index bytes) {
#ifdef MADV_HUGEPAGE
  constexpr Index huge_page = two_to(21);
  auto const lead = static_cast<Index>(-reinterpret_cast<std::uintptr_t>(memory) % huge_page);
  Index const whole_pages = (bytes - lead) / huge_page;
  // Only advice: where it is refused, small pages serve.
  if (whole_pages > 0) {
    madvise(static_cast<char*>(memory) + lead, static_cast<std::size_t>(whole_pages * huge_page), MADV_HUGEPAGE);
  }
#endif
}

Index checked_bytes(char const* label, Index count, Index item_bytes) {
  constexpr Index max_bytes = two_to(56);
  if (count > max_bytes / item_bytes) fail("cannot allocate ", count, " items of ", item_bytes, " bytes for ", label);
  return count * item_bytes;
}

Array<char> Allocator::operator()(char const* label, Index count, Index item_bytes, Index item_alignment) const {
  if (count == 0) return {};
  Index const alignment = max<Index>(64, item_alignment);
  Index const bytes = checked_bytes(label, count, item_bytes);
  Index const padded = bytes + 2 * alignment;
  Memory owner = workspace != nullptr ? workspace->borrow(label, padded, allocate) : allocate(label, padded);
  char* const start = static_cast<char*>(owner.get());
  return {std::move(owner), start + -reinterpret_cast<std::uintptr_t>(start) % static_cast<std::uintptr_t>(alignment),
          bytes};
}

} // namespace hashgraph::detail
