// Phase 2: groups a rank's items by the rank that they go to.
#pragma once

#include <hashgraph/detail/exchange.hpp>
#include <hashgraph/detail/group.hpp>

#include <utility>

namespace hashgraph::detail {

template <class Key, class Value>
struct Outgoing {
  Columns<Key, Value> items;
  ExchangePlan plan;
};

/// Collective. Items labelled with the number of ranks stay behind, after all the others.
template <class Ctx, class Key, class Value, class Label>
Outgoing<Key, Value> reorganize(Ctx const& ctx, Communicator const& comm, Input<Key, Value> input,
                                Label const& destination) {
  Region const region("hashgraph::reorganize");
  Index const ranks = comm.size();
  auto items = ctx.template allocate_columns<Key, Value>("hashgraph::reorganize::items", input.size());
  auto const starts = ctx.template allocate<Index>("hashgraph::reorganize::starts", ranks + 2);
  group(ctx, std::move(input), destination, ranks + 1, items.items(), as_offsets(starts.data));
  return {std::move(items), plan_exchange(comm, ctx.download(starts.data, ranks + 1))};
}

} // namespace hashgraph::detail
