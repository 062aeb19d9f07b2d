#include "huge_pages.hpp"

#include <sys/mman.h>

#include <memory>

void support::advise_huge_pages([[maybe_unused]] void const* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{1} << 21U;
  void* start = const_cast<void*>(memory);
  if (std::align(huge_page, huge_page, start, bytes) != nullptr)
    madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
#endif
}
