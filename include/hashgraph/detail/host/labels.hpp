// Hashes and labels on CPUs: a block at a time, in loops that the compiler vectorises.
#pragma once

#include <hashgraph/detail/base/arrays.hpp>
#include <hashgraph/detail/host/cpu.hpp>
#include <hashgraph/detail/layout/labels.hpp>

#include <algorithm>
#include <cstdint>

namespace hashgraph::detail::host {

inline constexpr Index hash_block = 256;

/// Writes `scale(hasher(key), range)` for each key.
template <class Hasher, class Key, class Word = typename Hasher::Word>
[[gnu::always_inline]] inline void hash_and_scale(Hasher const& hasher, Word range, Key const* keys, Index size,
                                                  Word* __restrict out) {
  for (Index i = 0; i < size; ++i) out[i] = hasher(keys[i]);
  if constexpr (sizeof(Word) == 4) {
    cpu::multiply_high(out, size, range);
  } else {
    for (Index i = 0; i < size; ++i) out[i] = scale(out[i], range);
  }
}

/// Writes the low 32 bits of the labels of at most `hash_block` keys. Labels that hash have overloads of their own.
template <class Label, class Key>
void label_block(Label const& label, Key const* keys, Index size, std::uint32_t* __restrict bins) {
  for (Index i = 0; i < size; ++i) bins[i] = static_cast<std::uint32_t>(label(keys[i]));
}

template <class Hasher, class Key>
[[gnu::noinline]] void label_block(BucketOf<Hasher> const& label, Key const* keys, Index size,
                                   std::uint32_t* __restrict bins) {
  typename Hasher::Word scaled[hash_block];
  hash_and_scale(label.hasher, label.map.range, keys, size, +scaled);
  for (Index i = 0; i < size; ++i) bins[i] = static_cast<std::uint32_t>((scaled[i] - label.map.first) >> label.shift);
}

template <class Hasher, class Key>
[[gnu::noinline]] void label_block(BinOf<Hasher> const& label, Key const* keys, Index size,
                                   std::uint32_t* __restrict bins) {
  for (Index i = 0; i < size; ++i) bins[i] = top_32_bits(label.hasher(keys[i]));
  cpu::multiply_high(bins, size, label.bins);
}

template <class Hasher, class Key>
void label_block(GroupOf<Hasher> const& label, Key const* keys, Index size, std::uint32_t* __restrict bins) {
  label_block(label.bin_of, keys, size, bins);
  HASHGRAPH_UNROLL_8
  for (Index i = 0; i < size; ++i) bins[i] = label.groups[bins[i]];
}

/// The items' labels, computed in each pass, or where that costs more than memory does, kept from the first.
template <class Key, class Value, class Label>
struct Labels {
  static constexpr bool become_places = false;
  RowsRef<Key const, Value const> in;
  Label label;
  std::uint16_t* kept = nullptr;

  /// Calls `use(items, size, bins)` on blocks of [begin, end).
  template <class Use>
  [[gnu::always_inline]] void in_blocks(bool first_pass, Index begin, Index end, Use const& use) const {
    std::uint32_t bins[hash_block];
    for (Index first = begin; first < end; first += hash_block) {
      Index const size = min(hash_block, end - first);
      if (first + 2 * hash_block <= end) cpu::prefetch_all(in.keys + first + hash_block, hash_block);
      if (kept == nullptr || first_pass) {
        label_block(label, in.keys + first, size, +bins);
      } else {
        std::copy_n(kept + first, size, bins);
      }
      if (kept != nullptr && first_pass) {
        for (Index i = 0; i < size; ++i) kept[first + i] = static_cast<std::uint16_t>(bins[i]);
      }
      use(in.from(first), size, +bins);
    }
  }
};

/// Labels that stand in an array. The scatter replaces each by the place where its key went.
template <class Key>
struct StoredLabels {
  static constexpr bool become_places = true;
  RowsRef<Key const, NoValue const> in;
  Place* labels;

  template <class Use>
  [[gnu::always_inline]] void in_blocks(bool /*first_pass*/, Index begin, Index end, Use const& use) const {
    use(in.from(begin), end - begin, labels + begin);
  }
};

} // namespace hashgraph::detail::host
