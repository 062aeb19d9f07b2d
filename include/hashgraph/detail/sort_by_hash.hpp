// A stable order that does not depend on the number of buckets, threads or ranks.
#pragma once

#include <hashgraph/detail/group.hpp>

#include <cstdint>
#include <utility>

namespace hashgraph::detail {

/// The permutation that sorts hashes of `bits` bits, keeping ties in order. Needs Options::stable.
template <class Ctx>
Buffer<Index const> sorting_order(Ctx const& ctx, Buffer<std::uint64_t const> hashes, int bits) {
  constexpr int digit_bits = 8;
  Index const size = hashes.size;
  Input<std::uint64_t, Index> items{std::move(hashes), {}};
  items.values = row_numbers<Index>(ctx, size, 0);
  auto const starts = ctx.template allocate<Index>("hashgraph::sort::starts", two_to(digit_bits) + 1);
  for (int shift = 0; shift < bits; shift += digit_bits) {
    auto const sorted = ctx.template allocate_columns<std::uint64_t, Index>("hashgraph::sort::items", size);
    group(ctx, std::move(items), KeyBits{shift, two_to(digit_bits) - 1}, two_to(digit_bits), sorted.items(),
          as_offsets(starts.data));
    items = sorted.as_const();
  }
  return items.values;
}

} // namespace hashgraph::detail
