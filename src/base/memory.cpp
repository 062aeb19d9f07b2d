#include <hashgraph/detail/base/memory.hpp>

namespace hashgraph::detail {

Memory::Memory(void* memory, void (*free)(void*)) : shared_(memory, free) {}
Memory::Memory(Memory const& other) = default;
Memory::Memory(Memory&& other) noexcept = default;
Memory& Memory::operator=(Memory const& other) = default;
Memory& Memory::operator=(Memory&& other) noexcept = default;
Memory::~Memory() = default;

Memory allocate_on_heap(std::int64_t bytes) {
  return {operator new(static_cast<std::size_t>(bytes)), [](void* memory) { operator delete(memory); }};
}

} // namespace hashgraph::detail
