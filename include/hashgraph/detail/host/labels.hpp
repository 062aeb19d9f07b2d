// Hashes and labels on CPUs: a block at a time, in vectors where the key is one word.
#pragma once

#include <hashgraph/detail/host/vector_loops.hpp>
#include <hashgraph/detail/layout/labels.hpp>

#include <cstdint>
#include <type_traits>

namespace hashgraph::detail::host {

template <class T>
inline constexpr bool is_word_sized = sizeof(T) == 4 || sizeof(T) == 8;

/// Whether the default hash and equality see just such a word.
template <class Key>
inline constexpr bool
    is_word = is_word_sized<Key>&& std::has_unique_object_representations_v<Key>&& KeyBytes<Key>::size == sizeof(Key);

template <class Key, class Equal>
inline constexpr bool compares_as_words = is_word<Key>&& is_default<KeyEqual, Key, Equal>;

template <class Key>
cpu::VectorLoops::OfWords const& loops_for() {
  return cpu::chosen_loops()->of_words[sizeof(Key) / 8];
}

/// Writes the top 32 bits of each key's hash.
template <template <class, class> class AnyHasher, class Key, class Hash>
[[gnu::noinline]] void hash_keys(AnyHasher<Key, Hash> const& hasher, Key const* keys, Index size,
                                 std::uint32_t* __restrict hashes) {
  if constexpr (!is_word<Key> || !hashes_one_word<Key, Hash>) {
    for (Index first = 0; first < size; first += 8) {
      cpu::prefetch_far_ahead(keys + first);
      for (Index i = first; i < min(first + 8, size); ++i) hashes[i] = top_32_bits(hasher(keys[i]));
    }
  } else if constexpr (std::is_same_v<AnyHasher<Key, Hash>, Hasher<Key, Hash>>) {
    loops_for<Key>().murmur3(keys, size, hashes);
  } else {
    loops_for<Key>().local_hash(keys, size, hasher.salt, hashes);
  }
}

/// Writes the low 32 bits of the labels of at most `hash_block` keys. Labels that hash have overloads of their own.
template <class Label, class Key>
void label_block(Label const& label, Key const* keys, Index size, std::uint32_t* __restrict bins) {
  for (Index i = 0; i < size; ++i) bins[i] = static_cast<std::uint32_t>(label(keys[i]));
}

/// For `bins` that come in as the keys' hashes.
template <class Hasher, class Key>
void label_hashed(BucketOf<Hasher> const& label, Key const* keys, Index size, std::uint32_t* bins) {
  if (sizeof(typename Hasher::Word) == 4 || label.map.buckets <= UINT32_MAX)
    return cpu::chosen_loops()->to_bins(bins, size, {static_cast<std::uint32_t>(label.map.buckets)}, label.shift);
  for (Index i = 0; i < size; ++i) bins[i] = static_cast<std::uint32_t>(label(keys[i]));
}

template <class Hasher, class Key>
void label_block(BucketOf<Hasher> const& label, Key const* keys, Index size, std::uint32_t* __restrict bins) {
  hash_keys(label.hasher, keys, size, bins);
  label_hashed(label, keys, size, bins);
}

template <class Hasher, class Key>
void label_block(BinOf<Hasher> const& label, Key const* keys, Index size, std::uint32_t* __restrict bins) {
  hash_keys(label.hasher, keys, size, bins);
  cpu::chosen_loops()->to_bins(bins, size, label.map, 0);
}

template <class Hasher, class Key>
void label_block(OwnerOf<Hasher> const& label, Key const* keys, Index size, std::uint32_t* __restrict bins) {
  if (label.cuts != nullptr) {
    hash_keys(label.bin_of.hasher, keys, size, bins);
    for (Index i = 0; i < size; ++i) bins[i] = label.of_hash(bins[i]);
    return;
  }
  label_block(label.bin_of, keys, size, bins);
  std::uint32_t const* const owners = label.owners;
  cpu::in_eights(
      size, [](Index /*i*/) {}, [=](Index i) HASHGRAPH_INLINE_LAMBDA { bins[i] = owners[bins[i]]; });
}

template <class Hasher, class LocalHasher, class Key>
void label_block(RouteOf<Hasher, LocalHasher> const& label, Key const* keys, Index size,
                 std::uint32_t* __restrict bins) {
  std::uint32_t hashes[hash_block];
  label_block(label.owner_of, keys, size, bins);
  if (label.bits == 0) return;
  hash_keys(label.hasher, keys, size, +hashes);
  for (Index i = 0; i < size; ++i) bins[i] = label.route(bins[i], hashes[i]);
}

/// The items' labels, computed in each pass.
template <class Key, class Value, class Label>
struct Labels {
  static constexpr bool become_places = false;
  RowsRef<Key const, Value const> in;
  Label label;

  /// Calls `use(items, size, bins)` on blocks of [begin, end).
  template <class Use>
  [[gnu::always_inline]] void in_blocks(Index begin, Index end, Use const& use) const {
    alignas(cpu::cache_line) std::uint32_t bins[hash_block];
    for (Index first = begin; first < end; first += hash_block) {
      Index const size = min(hash_block, end - first);
      label_block(label, in.keys + first, size, +bins);
      use(in.from(first), size, +bins);
    }
  }
};

/// The labels of queries, in an array. The scatter replaces each by the place where its key went.
/// Without a `Label` they stand there already.
template <class Key, class Label = NoValue>
struct QueryLabels {
  static constexpr bool become_places = true;
  RowsRef<Key const, NoValue const> in;
  Place* labels;
  Label label{};

  template <class Use>
  [[gnu::always_inline]] void in_blocks(Index begin, Index end, Use const& use) const {
    for (Index first = begin; first < end; first += hash_block) {
      Index const size = min(hash_block, end - first);
      if constexpr (has_values<Label>) label_block(label, in.keys + first, size, labels + first);
      use(in.from(first), size, labels + first);
    }
  }
};

} // namespace hashgraph::detail::host
