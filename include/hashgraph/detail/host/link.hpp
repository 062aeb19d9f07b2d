// Linking the copies of each key on CPUs. In a mesh most lie close together, which sorting by hash would throw away.
// So one pass bundles those that it still has in the cache, and only the bundles are sorted into pieces.
#pragma once

#include <hashgraph/detail/host/group.hpp>
#include <hashgraph/detail/layout/copies.hpp>

#include <algorithm>
#include <cstdint>

namespace hashgraph::detail::host {

/// Calls `use(i, hash)` for each key, in order.
template <class Hasher, class Key, class Use>
[[gnu::always_inline]] inline void for_each_hash(Hasher const& hasher, Key const* keys, Index size, Use const& use) {
  alignas(cpu::cache_line) std::uint32_t hashes[hash_block];
  for (Index first = 0; first < size; first += hash_block) {
    Index const length = min(hash_block, size - first);
    hash_keys(hasher, keys + first, length, +hashes);
    for_each_row(RowsRef<Key const, NoValue const>{keys + first}, length,
                 [&](Index i) HASHGRAPH_INLINE_LAMBDA { use(first + i, hashes[i]); });
  }
}

template <class Ctx, class Hasher, class Equal, class Key>
Bundles<Key> bundle_rows(Ctx const& ctx, Hasher const& hasher, Equal const& equal, Array<Key const> const& keys,
                         CopiesRef rows) {
  Index const workers = workers_for(ctx, keys.size);
  int const bits = min(log2_up(keys.size / workers + 2) + 1, 16);
  auto const caches = ctx.template allocate<Place>("hashgraph::bundle::recent", workers << bits);
  auto const starts = ctx.template allocate<Index>("hashgraph::bundle::starts", workers + 1);
  // Each worker fills the start of its share of these. What it does not touch costs no memory.
  auto const keyed = ctx.template allocate_rows<Key, Place>("hashgraph::bundle::keys", keys.size);
  auto const counts = ctx.template allocate<Place>("hashgraph::bundle::counts", keys.size);
  for_each_share(ctx, "hashgraph::bundle::find", workers, keys.size, [&](Index worker, Index begin, Index end) {
    Place* const recent = caches.data + (worker << bits); // the last bundle of each hash
    std::fill_n(recent, two_to(bits), INT32_MAX);
    auto const out = keyed.ref().from(begin);
    Place* const count = counts.data + begin;
    Key const* const in = keys.data + begin;
    Place size = 0;
    for_each_hash(hasher, in, end - begin, [=, &size](Index i, std::uint32_t hash) HASHGRAPH_INLINE_LAMBDA {
      // An older bundle has left the cache.
      if (Place const bundle = recent[hash >> (32 - bits)];
          size - 1 - bundle < two_to(15) && equal(out.keys[bundle], in[i]))
        return rows.set(begin + i, count[bundle]++, bundle);
      recent[hash >> (32 - bits)] = size;
      store(out.keys, size, in[i]);
      out.values[size] = static_cast<Place>(begin + i);
      count[size] = 1;
      rows.set(begin + i, 0, size++);
    });
    starts.data[worker + 1] = size;
  });
  ctx.fence();
  starts.data[0] = 0;
  for (Index worker = 0; worker < workers; ++worker) starts.data[worker + 1] += starts.data[worker];
  Index const size = starts.data[workers];
  if (workers == 1)
    return {keyed.keys.slice(0, size).as_const(), keyed.values.slice(0, size).as_const(),
            counts.slice(0, size).as_const()};

  auto const joined = ctx.template allocate_rows<Key, Place>("hashgraph::bundle::keys", size);
  auto const joined_counts = ctx.template allocate<Place>("hashgraph::bundle::counts", size);
  for_each_share(ctx, "hashgraph::bundle::join", workers, keys.size, [&](Index worker, Index begin, Index end) {
    Index const start = starts.data[worker];
    copy_rows(joined.ref().from(start), keyed.ref().from(begin), starts.data[worker + 1] - start);
    std::copy_n(counts.data + begin, starts.data[worker + 1] - start, joined_counts.data + start);
    for (Index row = begin; row < end; ++row)
      rows.set(row, rows.earlier(row), rows.link(row) + static_cast<Place>(start));
  });
  return {joined.keys.as_const(), joined.values.as_const(), joined_counts.as_const()};
}

/// Calls `use(i, the first copy)` for each later copy, in order. A slot of the index has a key's place plus one.
template <class Hasher, class Equal, class Key, class Use>
void find_later_copies(Hasher const& hasher, Equal const& equal, Key const* keys, Index size, Place* slots, int bits,
                       Use const& use) {
  std::fill_n(slots, two_to(bits), 0);
  for_each_hash(hasher, keys, size, [=](Index i, std::uint32_t hash) HASHGRAPH_INLINE_LAMBDA {
    // The hashes of a piece agree in their top bits.
    std::uint32_t slot = hash * 0x9e3779b1U >> (32 - bits);
    for (; __builtin_expect(slots[slot] != 0, 0); slot = (slot + 1) & (UINT32_MAX >> (32 - bits))) {
      if (equal(keys[slots[slot] - 1], keys[i])) return use(i, slots[slot] - 1);
    }
    slots[slot] = static_cast<Place>(i + 1);
  });
}

template <class Ctx, class Hasher, class Equal, class Key>
bool try_link_copies(Ctx const& ctx, Hasher const& hasher, Equal const& equal, Array<Key const> const& keys,
                     Place const* weights, CopiesRef copies) {
  Index const workers = workers_for(ctx, keys.size);
  Index const pieces = max(workers, min<Index>(keys.size / 2048, 4096));
  auto const grouped = ctx.template allocate_rows<Key, Place>("hashgraph::link::grouped", keys.size);
  auto const piece_starts = ctx.template allocate<Index>("hashgraph::link::starts", pieces + 1);
  Index* const starts = piece_starts.data;
  auto rows = row_numbers<Place>(ctx, keys.size, 0);
  group(ctx, Rows<Key const, Place const>{keys, std::move(rows)}, BucketOf<Hasher>{hasher, {pieces}},
        Groups<Key, Place>{grouped.ref(), pieces, as_offsets(starts)});
  for_each(ctx, "hashgraph::link::clear", keys.size,
           [=](Index i) { copies.set(i, 0, weights != nullptr ? weights[i] : 1); });
  ctx.fence();

  // So sparse that its branches are predictable.
  auto const bits_for = [&](Index piece) { return min(log2_up(8 * (starts[piece + 1] - starts[piece]) + 2), 32); };
  Index row = 0;
  for (Index piece = 0; piece < pieces; ++piece) row = max(row, padded<Place>(two_to(bits_for(piece))));
  auto const slots = ctx.template allocate<Place>("hashgraph::link::slots", workers * row);
  auto const pairs = ctx.template allocate<Place>("hashgraph::link::pairs", workers * row);
  for_each_share(ctx, "hashgraph::link::find", workers, pieces, [&](Index worker, Index begin, Index end) {
    for (Index piece = begin; piece < end; ++piece) {
      auto const in = grouped.ref().from(starts[piece]);
      Place* const first_pair = pairs.data + worker * row;
      Place* pair = first_pair;
      find_later_copies(hasher, equal, in.keys, starts[piece + 1] - starts[piece], slots.data + worker * row,
                        bits_for(piece), [&](Index later, Index first) HASHGRAPH_INLINE_LAMBDA {
                          cpu::prefetch(copies.words + (*pair++ = in.values[later]));
                          cpu::prefetch(copies.words + (*pair++ = in.values[first]));
                        });
      for (Place const* next = first_pair; next != pair; next += 2) {
        Place const earlier = copies.link(next[1]);
        copies.set(next[1], 0, earlier + copies.link(next[0]));
        copies.set(next[0], earlier, next[1]);
      }
    }
  });
  return true;
}

} // namespace hashgraph::detail::host
