// The loops that gain from wide vectors. The library holds them compiled for each instruction set, and
// chooses at run time, so nothing depends on the flags of the file that includes this.
#pragma once

#include <hashgraph/detail/host/cpu.hpp>
#include <hashgraph/detail/layout/labels.hpp>
#include <hashgraph/detail/layout/lookup.hpp>

#include <cstdint>
#include <vector>

namespace hashgraph::detail::host {

/// Keys that are hashed at a time.
inline constexpr Index hash_block = 256;

namespace cpu {

/// Both in queries.
inline constexpr Index probe_block = 512;
inline constexpr Index prefetch_distance = 24;

/// A graph with 32-bit offsets, whose keys are equal if their bits are.
struct WordGraph {
  Index buckets;
  std::uint32_t const* offsets;
  char const* keys;
  std::uint32_t const* runs;
  ShortcutRef shortcut;
  Index scan_limit = max_index;
  void const* values = keys; ///< Only to prefetch.
  Index value_bytes = 0;
  bool wants_firsts = false;
  bool beyond_cache = false;
};

/// One thread's queries of the moment, and their matches.
struct Block {
  alignas(cache_line) std::uint32_t buckets[probe_block + 2 * prefetch_distance];
  alignas(cache_line) std::uint32_t firsts[probe_block];
  alignas(cache_line) std::uint32_t counts[probe_block];
  std::uint16_t left_over[probe_block]; ///< Those that have no match yet.
  Index left_over_size = 0;
  Index read_up_to = 0;   ///< The bucket that reading ahead has reached.
  Index missed_up_to = 0; ///< Unless 0, it has passed over buckets below this, which the queries are in.
};

struct VectorLoops {
  char const* instruction_set;
  Index few_labels; ///< Up to so many, a `pick` for each is faster than a scatter.

  /// For keys of 4 bytes, and then of 8.
  struct OfWords {
    /// These two write the top 32 bits of each hash.
    void (*murmur3)(void const* keys, Index size, std::uint32_t* hashes);
    void (*local_hash)(void const* keys, Index size, std::uint64_t salt, std::uint32_t* hashes);
    /// For a block that has its buckets.
    void (*match)(WordGraph const& graph, void const* queries, Index size, Block& block);
    /// Copies those of at most `hash_block` words that have this label, and returns their number.
    Index (*pick)(void const* words, std::uint32_t const* labels, Index size, std::uint32_t label, void* out);
    /// Writes those lines of a collapsed graph's shortcut.
    void (*write_shortcut)(WordGraph const& graph, Index begin, Index end, Byte* lines);
  } of_words[2];

  /// Replaces each hash by `map(hash) >> shift`. Only a map onto its whole range may have a shift.
  void (*to_bins)(std::uint32_t* hashes, Index size, BinMap map, int shift);
  /// Replaces each hash by one of 2^bits slots, which does not depend on its top bits alone.
  void (*to_slots)(std::uint32_t* hashes, Index size, int bits);
  /// Shows each hash to the sampler.
  void (*sample)(std::uint32_t const* hashes, Index size, Sampler sampler);
  /// Writes the low 16 bits of each word less `base`.
  void (*narrow)(std::uint32_t const* words, Index size, std::uint32_t base, std::uint16_t* halves);
  /// Replaces each count by the sum of those before it, writes that plus `base` to `offsets`, and returns the largest.
  Index (*scan)(std::uint16_t* counts, Index size, std::uint32_t base, std::uint32_t* offsets, bool beyond_cache);
  /// Copies whole, aligned cache lines without reading the destination into the cache.
  void (*stream)(void* to, void const* from, Index bytes);
};

/// Those that this processor can run, the widest last.
std::vector<VectorLoops const*> runnable_loops();

/// The widest, unless a test has put another in its place.
VectorLoops const*& chosen_loops();

/// Makes what this thread has streamed visible to the others.
void finish_streaming();

} // namespace cpu
} // namespace hashgraph::detail::host
