// Huge pages, which the library asks for by itself, for the programs' arrays and the benchmark's peers.
#pragma once

#include <cstddef>

namespace support {

/// Call before the first touch. It is only advice: where it is refused, small pages serve.
void advise_huge_pages(void const* memory, std::size_t bytes);

} // namespace support
