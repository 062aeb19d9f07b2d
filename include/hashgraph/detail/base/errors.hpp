// Raising errors, and naming the call they came from.
#pragma once

#include <hashgraph/error.hpp>

#include <exception>
#include <initializer_list>
#include <new>
#include <string>
#include <string_view>
#include <type_traits>

namespace hashgraph::detail {

/// A text or a number in a message. Not a template, so that all messages share one function.
struct MessagePart {
  // NOLINTBEGIN(google-explicit-constructor)
  MessagePart(std::string_view words) : text(words) {}
  MessagePart(char const* words) : text(words) {}
  MessagePart(std::string const& words) : text(words) {}
  template <class Integer, class = std::enable_if_t<std::is_integral_v<Integer>>>
  MessagePart(Integer value) : number(static_cast<long long>(value)), is_number(true) {}
  // NOLINTEND(google-explicit-constructor)

  std::string_view text;
  long long number = 0;
  bool is_number = false;
};

[[noreturn, gnu::cold]] void throw_error(std::initializer_list<MessagePart> parts);

/// Throws an Error that holds the cause; the public call adds its own name.
template <class... Parts>
[[noreturn]] void fail(Parts const&... parts) {
  throw_error({parts...});
}

inline char const* cause_of(std::exception const& error) {
  return dynamic_cast<std::bad_alloc const*>(&error) != nullptr ? "out of host memory" : error.what();
}

template <class Body>
auto run_named(char const* call, Body const& body) {
  try {
    return body();
  } catch (std::exception const& error) {
    fail("hashgraph::", call, ": ", cause_of(error));
  }
}

} // namespace hashgraph::detail
