// The programs' operator new: the usual one, but its error says how much was wanted.
#include <array>
#include <cstdio>
#include <cstdlib>
#include <new>

namespace {

class OutOfMemory : public std::bad_alloc {
public:
  explicit OutOfMemory(std::size_t bytes) {
    std::snprintf(message_.data(), message_.size(), "cannot allocate %zu bytes of host memory", bytes);
  }
  char const* what() const noexcept override { return message_.data(); }

private:
  std::array<char, 64> message_{};
};

} // namespace

void* operator new(std::size_t bytes) {
  void* const memory = std::malloc(bytes != 0 ? bytes : 1);
  if (memory == nullptr) throw OutOfMemory(bytes);
  return memory;
}

void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*bytes*/) noexcept { std::free(memory); }
