// Warnings for mistakes that compile. They stay warnings under -Werror, so that released programs keep building.
#pragma once

// Compilers hide the warnings of installed headers. A line marker undoes that, and is no extension in a system header.
// clang-format off
#pragma GCC system_header
# 8 "hashgraph/detail/layout/warnings.hpp"
// clang-format on
#pragma GCC diagnostic push
#pragma GCC diagnostic warning "-Wdeprecated-declarations"

namespace hashgraph::detail {

template <class Key>
[[deprecated("hashgraph: this key points to its contents, and the default hash and equality see only that address. "
             "Store the contents, as in a std::array<char, N>, or give the table a Hash and an Equal of your own.")]] //
constexpr bool
compares_addresses() {
  return true;
}

template <class Value>
[[deprecated("hashgraph: the operation returns a wider type than the values have, and each result is cut back to "
             "theirs. Give it wider values, or make it return their type.")]] //
constexpr bool
cuts_results() {
  return true;
}

template <class Key, bool Applies>
struct WarnOfAddresses {};

template <class Key>
struct WarnOfAddresses<Key, true> {
  static_assert(compares_addresses<Key>());
};

template <class Value, bool Applies>
struct WarnOfCutResults {};

template <class Value>
struct WarnOfCutResults<Value, true> {
  static_assert(cuts_results<Value>());
};

} // namespace hashgraph::detail

#pragma GCC diagnostic pop
