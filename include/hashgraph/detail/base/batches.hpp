// Taking many rows a batch at a time, so that temporary memory stays bounded.
#pragma once

#include <hashgraph/detail/base/context.hpp>

namespace hashgraph::detail {

/// Unless the options say otherwise, a batch has about `usual` rows: a few more do not call for another.
inline Index batches_for(Index rows, Options const& options, Index usual) {
  return divide_up(rows, options.query_batch != 0 ? options.query_batch : min<Index>(usual + usual / 8, UINT32_MAX));
}

/// Calls `body(ctx, begin, end)` on `batches` equal parts of the rows, and keeps its temporary memory between them.
template <class Ctx, class Body>
void for_each_batch(Ctx ctx, Index rows, Index batches, Body const& body) {
  Workspace between_batches;
  if (ctx.workspace == nullptr && batches > 1) ctx.workspace = &between_batches;
  for (Index batch = 0; batch < batches; ++batch)
    body(ctx, part_begin(rows, batches, batch), part_begin(rows, batches, batch + 1));
}

} // namespace hashgraph::detail
