// Raising errors, and naming the call they came from.
#pragma once

#include <hashgraph/error.hpp>

#include <exception>
#include <new>
#include <string>
#include <type_traits>

namespace hashgraph::detail {

template <class Part>
std::string as_text(Part const& part) {
  if constexpr (std::is_integral_v<Part>) {
    return std::to_string(part);
  } else {
    return std::string(part);
  }
}

/// Throws an Error that holds the cause; the public call adds its own name.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(Parts const&... parts) {
  throw Error((as_text(parts) + ...));
}

inline char const* cause_of(std::exception const& error) {
  return dynamic_cast<std::bad_alloc const*>(&error) != nullptr ? "out of host memory" : error.what();
}

template <class Body>
void run_named(char const* call, Body const& body) {
  try {
    body();
  } catch (std::exception const& error) {
    fail("hashgraph::", call, ": ", cause_of(error));
  }
}

} // namespace hashgraph::detail
