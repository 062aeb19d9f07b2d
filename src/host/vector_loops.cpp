// The loops of vector_loops.hpp: one source, compiled for each instruction set.
#include "match.hpp"

#include <utility>

namespace hashgraph::detail::host::cpu {
namespace {

template <class Word>
[[gnu::always_inline]] inline void murmur3(void const* keys, Index size, std::uint32_t* __restrict hashes) {
  for (Index i = 0; i < size; ++i) hashes[i] = top_32_bits(Murmur3<Word>{}(word_at<Word>(keys, i)));
}

template <class Word>
[[gnu::always_inline]] inline void local_hash(void const* keys, Index size, std::uint64_t salt,
                                              std::uint32_t* __restrict hashes) {
  LocalHasher<Word, Murmur3<Word>> const hasher{{}, static_cast<Word>(salt)};
  for (Index i = 0; i < size; ++i) hashes[i] = top_32_bits(hasher(word_at<Word>(keys, i)));
}

template <class Set, class Word>
[[gnu::always_inline]] inline Index pick(void const* words, std::uint32_t const* labels, Index size,
                                         std::uint32_t label, void* out) {
  Word picked[hash_block + 16];
  Index count = 0;
  Index done = 0;
  if constexpr (Set::few_labels != 0) {
    for (; done + 16 <= size; done += 16)
      count += Set::pick(static_cast<char const*>(words) + done * bytes_of<Word>, labels + done, label, picked + count);
  }
  for (; done < size; count += labels[done++] == label ? 1 : 0) picked[count] = word_at<Word>(words, done);
  std::memcpy(out, picked, static_cast<std::size_t>(count) * sizeof(Word));
  return count;
}

template <class Set>
[[gnu::always_inline]] inline void to_bins(std::uint32_t* hashes, Index size, BinMap map, int shift) {
  Index const whole = size / 16 * 16;
  for (Index i = 0; i < whole; i += 16) Set::multiply_high(hashes + i, map.range, shift);
  for (Index i = whole; i < size; ++i) hashes[i] = scale(hashes[i], map.range) >> shift;
  if (map.bins() != map.range) {
    for (Index i = 0; i < size; ++i) hashes[i] = min(max(hashes[i], map.first), map.last) - map.first;
  }
}

[[gnu::always_inline]] inline void to_slots(std::uint32_t* hashes, Index size, int bits) {
  for (Index i = 0; i < size; ++i) hashes[i] = hashes[i] * 0x9e3779b1U >> (32 - bits);
}

template <class Set>
[[gnu::always_inline]] inline void sample(std::uint32_t const* hashes, Index size, Sampler sampler) {
  Index done = 0;
  for (; done + 64 <= size; done += 64) {
    for (std::uint64_t sampled = Set::at_most_mask(hashes + done, sampler.limit); sampled != 0; sampled &= sampled - 1)
      sampler.mark(hashes[done + __builtin_ctzll(sampled)]);
  }
  for (; done < size; ++done) sampler.mark(hashes[done]);
}

[[gnu::always_inline]] inline void narrow(std::uint32_t const* words, Index size, std::uint32_t base,
                                          std::uint16_t* halves) {
  for (Index i = 0; i < size; ++i) halves[i] = static_cast<std::uint16_t>(words[i] - base);
}

template <class Set>
[[gnu::always_inline]] inline void stream(void* to, void const* from, Index bytes) {
  for (Index i = 0; i < bytes; i += cache_line)
    Set::stream_line(static_cast<char*>(to) + i, static_cast<char const*>(from) + i);
}

template <class Set>
[[gnu::always_inline]] inline Index scan(std::uint16_t* counts, Index size, std::uint32_t base, std::uint32_t* offsets,
                                         bool beyond_cache) {
  constexpr Index block = 256;
  std::uint16_t largest = 0;
  std::uint16_t total = 0;
  for (Index i = 0; i < size; ++i) largest = max(largest, counts[i]);
  Index done = 0;
  for (; done + block <= size; done += block) {
    for (Index i = done; i < done + block; i += 16)
      total = static_cast<std::uint16_t>(total + Set::running_sums(counts + i, total));
    alignas(cache_line) std::uint32_t staged[block];
    std::uint32_t* const to = beyond_cache ? staged : offsets + done;
    for (Index i = 0; i < block; ++i) to[i] = base + counts[done + i];
    if (beyond_cache) stream<Set>(offsets + done, staged, sizeof(staged));
  }
  for (; done < size; ++done) {
    offsets[done] = base + total;
    total = static_cast<std::uint16_t>(total + std::exchange(counts[done], total));
  }
  return largest;
}

/// `Compiled::run<loop>` holds the loop, inlined where the instruction set's attribute applies.
#define HASHGRAPH_COMPILE_FOR(Set, attribute)                                                                          \
  struct For##Set {                                                                                                    \
    template <auto Loop, class Result, class... Arguments>                                                             \
    attribute static Result run(Arguments... arguments) {                                                              \
      return Loop(arguments...);                                                                                       \
    }                                                                                                                  \
  }

template <class Set, class Compiled, class Word>
constexpr VectorLoops::OfWords of_words{
    &Compiled::template run<murmur3<Word>>, &Compiled::template run<local_hash<Word>>,
    &Compiled::template run<match<Set, Word>>, &Compiled::template run<pick<Set, Word>>,
    &Compiled::template run<write_shortcut<Set, Word>>};

template <class Set, class Compiled>
constexpr VectorLoops loops{Set::name,
                            Set::few_labels,
                            {of_words<Set, Compiled, std::uint32_t>, of_words<Set, Compiled, std::uint64_t>},
                            &Compiled::template run<to_bins<Set>>,
                            &Compiled::template run<to_slots>,
                            &Compiled::template run<sample<Set>>,
                            &Compiled::template run<narrow>,
                            &Compiled::template run<scan<Set>>,
                            &Compiled::template run<stream<Set>>};

HASHGRAPH_COMPILE_FOR(Baseline, );
#if HASHGRAPH_X86
HASHGRAPH_COMPILE_FOR(Avx2, HASHGRAPH_AVX2);
HASHGRAPH_COMPILE_FOR(Avx512, HASHGRAPH_AVX512);
#endif

} // namespace

std::vector<VectorLoops const*> runnable_loops() {
  std::vector<VectorLoops const*> runnable{&loops<Baseline, ForBaseline>};
#if HASHGRAPH_X86
  __builtin_cpu_init();
  if (Avx2::runs_here()) runnable.push_back(&loops<Avx2, ForAvx2>);
  if (Avx512::runs_here()) runnable.push_back(&loops<Avx512, ForAvx512>);
#endif
  return runnable;
}

VectorLoops const*& chosen_loops() {
  static VectorLoops const* chosen = runnable_loops().back();
  return chosen;
}

void finish_streaming() {
#if HASHGRAPH_X86
  _mm_sfence();
#endif
}

} // namespace hashgraph::detail::host::cpu
