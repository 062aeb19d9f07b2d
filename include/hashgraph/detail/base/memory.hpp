// Shared ownership of raw memory.
#pragma once

#include <cstdint>
#include <memory>

namespace hashgraph::detail {

/// A `std::shared_ptr<void>` with its members out of line: inlined at every use, they would
/// lengthen each user's compile.
class Memory {
public:
  Memory() = default;
  Memory(void* memory, void (*free)(void*));
  Memory(Memory const& other);
  Memory(Memory&& other) noexcept;
  Memory& operator=(Memory const& other);
  Memory& operator=(Memory&& other) noexcept;
  ~Memory();

  void* get() const { return shared_.get(); }
  bool has_one_owner() const { return shared_.use_count() == 1; }

private:
  std::shared_ptr<void> shared_;
};

/// From `operator new`, without Kokkos.
Memory allocate_on_heap(std::int64_t bytes);

using Allocate = Memory (*)(char const* label, std::int64_t bytes);

} // namespace hashgraph::detail
