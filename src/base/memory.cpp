#include <hashgraph/detail/base/memory.hpp>

namespace hashgraph::detail {

Memory::Memory(void* memory, void (*free)(void*)) : shared_(memory, free) {}
Memory::Memory(Memory const& other) = default;
Memory::Memory(Memory&& other) noexcept = default;
Memory& Memory::operator=(Memory const& other) = default;
Memory& Memory::operator=(Memory&& other) noexcept = default;
Memory::~Memory() = default;

} // namespace hashgraph::detail
