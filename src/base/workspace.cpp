#include <hashgraph/workspace.hpp>

namespace hashgraph {

std::int64_t Workspace::bytes() const {
  std::int64_t total = 0;
  for (Block const& block : blocks_) total += block.bytes;
  return total;
}

detail::Memory Workspace::borrow(char const* label, std::int64_t bytes, detail::Allocate allocate) {
  // Blocks serve only requests of about their size. A small array then never takes the block
  // that a large one needs next, and a repeated call finds every block that it had before.
  for (Block const& block : blocks_) {
    bool const fits = block.bytes >= bytes && block.bytes - bytes <= bytes / 2;
    if (fits && block.allocate == allocate && block.memory.has_one_owner()) return block.memory;
  }
  // With room to spare, since sizes vary a little from one input to the next.
  std::int64_t const roomy = bytes + bytes / 16;
  blocks_.push_back({allocate(label, roomy), roomy, allocate});
  return blocks_.back().memory;
}

} // namespace hashgraph
