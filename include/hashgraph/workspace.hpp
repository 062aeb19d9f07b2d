#pragma once

#include <hashgraph/detail/base/memory.hpp>

#include <cstdint>
#include <vector>

namespace hashgraph {

namespace detail {
struct Allocator;
} // namespace detail

/// Keeps temporary memory between calls, so that repeated builds and queries allocate only
/// their results. Pass its address to any call. It serves one execution space instance at a time.
class Workspace {
public:
  Workspace() = default;
  Workspace(Workspace const&) = delete;
  Workspace& operator=(Workspace const&) = delete;
  Workspace(Workspace&&) = default;
  Workspace& operator=(Workspace&&) = default;
  ~Workspace() = default;

  /// The memory held, over all memory spaces.
  std::int64_t bytes() const;

  /// Frees it.
  void clear() { blocks_.clear(); }

private:
  friend detail::Allocator;

  struct Block {
    detail::Memory memory; // idle while this is the only owner
    std::int64_t bytes;
    detail::Allocate allocate; // stands for the memory space
  };

  detail::Memory borrow(char const* label, std::int64_t bytes, detail::Allocate allocate);

  std::vector<Block> blocks_;
};

} // namespace hashgraph
