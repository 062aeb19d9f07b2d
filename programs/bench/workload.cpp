#include "workload.hpp"

#include <hashgraph/hash.hpp>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <limits>
#include <map>

namespace bench {

/// Key i of a stream, the same on any number of ranks.
struct Generator {
  enum class Kind { random, sequential, unique, zipf, runs, hot };
  Kind kind;
  std::uint64_t range; ///< Keys are 1 to this.
  std::uint64_t repeat;
  double skew;

  KOKKOS_INLINE_FUNCTION static double uniform(std::uint64_t bits) {
    return static_cast<double>(bits >> 11U) * 0x1p-53;
  }

  KOKKOS_INLINE_FUNCTION std::uint64_t operator()(std::uint64_t stream, std::uint64_t i) const {
    std::uint64_t const bits = scramble(scramble(stream) + i);
    if (kind == Kind::sequential) return i % range + 1;
    if (kind == Kind::unique) return shuffled(scramble(stream), i % range) + 1;
    if (kind == Kind::runs) return shuffled(scramble(stream), i / repeat % range) + 1;
    if (kind == Kind::hot && scramble(bits) % 3 == 0) return 1;
    return kind == Kind::zipf ? zipf(bits) : bits % range + 1;
  }

  /// A permutation of the range: steps through one of the next power of two until it lands inside.
  KOKKOS_INLINE_FUNCTION std::uint64_t shuffled(std::uint64_t seed, std::uint64_t i) const {
    unsigned bits = 1;
    while (range >> bits != 0) ++bits;
    do {
      for (int round = 0; round < 3; ++round) {
        i = (i * 0xd6e8feb86659fd93U + seed) & ((std::uint64_t{1} << bits) - 1);
        i ^= i >> (bits + 1) / 2;
      }
    } while (i >= range);
    return i;
  }

  /// Key k with a weight of k^-skew: draws from the continuous law over [k - 1/2, k + 1/2), and rejects the excess.
  KOKKOS_INLINE_FUNCTION std::uint64_t zipf(std::uint64_t bits) const {
    double const rise = 1 - skew;
    auto const area = [rise](double x) { return rise == 0 ? log(x) : (pow(x, rise) - 1) / rise; };
    double const least = area(1.5) - 1;
    double const most = area(static_cast<double>(range) + 0.5);
    for (;; bits = scramble(bits)) {
      double const drawn = least + uniform(bits) * (most - least);
      double const x = rise == 0 ? exp(drawn) : pow(1 + drawn * rise, 1 / rise);
      double const key = fmin(fmax(floor(x + 0.5), 1.0), static_cast<double>(range));
      if (drawn >= area(key + 0.5) - pow(key, -skew)) return static_cast<std::uint64_t>(key);
    }
  }
};

/// 64-bit keys are spread over all their bits.
template <class Key>
KOKKOS_INLINE_FUNCTION Key as_key(std::uint64_t number) {
  return static_cast<Key>(sizeof(Key) == 8 ? number * 0x9e3779b97f4a7c15U : number);
}

/// Replaces each key by one that the first of `ranks` would own. Equal keys stay equal.
template <class Key>
void move_into_sliver(Array<Key> const& keys, std::uint64_t ranks) {
  Kokkos::parallel_for(
      "bench::sliver", support::up_to(ranks > 1 ? keys.size() : 0), KOKKOS_LAMBDA(std::int64_t i) {
        for (std::uint64_t tried = scramble(keys(i));; ++tried) {
          keys(i) = static_cast<Key>(scramble(tried));
          if (hashgraph::Murmur3<Key>{}(keys(i)) <= static_cast<Key>(~Key{0}) / ranks) return;
        }
      });
}

template <class Key>
void generate(Workload<Key> const& work, std::int64_t first) {
  Settings const& settings = work.settings;
  auto const total = static_cast<std::uint64_t>(work.total_keys);
  auto const repeat = static_cast<std::uint64_t>(settings.repeat);
  // Half of all numbers stay free, for misses.
  std::uint64_t const range = std::clamp<std::uint64_t>(total / repeat, 1, std::numeric_limits<Key>::max() / 2);
  using Kind = Generator::Kind;
  std::map<std::string, Kind> const kinds{{"random", Kind::random}, {"sequential", Kind::sequential},
                                          {"unique", Kind::unique}, {"zipf", Kind::zipf},
                                          {"runs", Kind::runs},     {"hot", Kind::hot}};
  Generator const generator{kinds.at(settings.input), range, repeat, settings.zipf};
  double const hit_rate = settings.hit_rate;
  auto const keys = work.keys;
  auto const queries = work.queries;
  Kokkos::parallel_for(
      "bench::generate", support::up_to(keys.size()), KOKKOS_LAMBDA(std::int64_t i) {
        auto const row = static_cast<std::uint64_t>(first + i);
        keys(i) = as_key<Key>(generator(0, row));
        std::uint64_t const bits = scramble(~row);
        if (hit_rate < 0) {
          queries(i) = as_key<Key>(generator(1, row));
        } else if (Generator::uniform(bits) < hit_rate) {
          queries(i) = as_key<Key>(generator(0, scramble(bits) % total));
        } else {
          queries(i) = as_key<Key>(range + 1 + scramble(bits) % range);
        }
      });
  move_into_sliver(keys, static_cast<std::uint64_t>(settings.sliver));
  move_into_sliver(queries, static_cast<std::uint64_t>(settings.sliver));
}

/// Numbers written out as text would be read as raw keys too, and give figures for the wrong input.
void refuse_text(std::string const& path) {
  std::string start(4096, '\0');
  start.resize(static_cast<std::size_t>(std::ifstream(path, std::ios::binary).read(start.data(), 4096).gcount()));
  auto const is_text = [](char c) { return (c >= ' ' && c <= '~') || c == '\t' || c == '\n' || c == '\r'; };
  bool const marked = start.rfind("\xEF\xBB\xBF", 0) == 0;
  if (start.size() >= 32 && std::all_of(start.begin() + (marked ? 3 : 0), start.end(), is_text)) {
    throw std::runtime_error(path + ": the file is text, but --file takes raw integers");
  }
}

std::int64_t keys_in_file(std::string const& path, std::size_t key_bytes) {
  std::error_code error;
  std::uintmax_t const bytes = std::filesystem::file_size(path, error);
  if (error) throw std::runtime_error(path + ": cannot read: " + error.message());
  refuse_text(path);
  if (bytes == 0 || bytes % key_bytes != 0) {
    throw std::runtime_error(path + ": " + std::to_string(bytes) + " bytes are not one or more raw keys of " +
                             std::to_string(key_bytes) + " bytes; see --key-bits");
  }
  return static_cast<std::int64_t>(bytes / key_bytes);
}

/// The queries are the rank's own keys, drawn at random.
template <class Key>
void read_keys(Workload<Key> const& work, std::int64_t first) {
  auto const keys = work.keys;
  auto const queries = work.queries;
  auto const on_host = Kokkos::create_mirror_view(keys);
  std::ifstream file(work.settings.file, std::ios::binary);
  file.seekg(first * static_cast<std::int64_t>(sizeof(Key)));
  file.read(reinterpret_cast<char*>(on_host.data()), static_cast<std::streamsize>(keys.size() * sizeof(Key)));
  if (!file) throw std::runtime_error(work.settings.file + ": cannot read");
  Kokkos::deep_copy(keys, on_host);
  Kokkos::parallel_for(
      "bench::draw", support::up_to(keys.size()),
      KOKKOS_LAMBDA(std::int64_t i) { queries(i) = keys(scramble(static_cast<std::uint64_t>(i)) % keys.size()); });
}

template <class Key>
void fill_values(Array<Key> const& keys, Array<Key> const& values) {
  Kokkos::parallel_for(
      "bench::values", support::up_to(values.size()), KOKKOS_LAMBDA(std::int64_t i) { values(i) = value_of(keys(i)); });
}

template <class Key>
Workload<Key> make_workload(support::Job const& job, Settings const& settings) {
  Workload<Key> work{job, settings, {}, {}, {}};
  job.together([&] {
    work.total_keys = !settings.file.empty()        ? keys_in_file(settings.file, sizeof(Key))
                      : settings.keys_per_rank != 0 ? settings.keys_per_rank * job.size()
                                                    : settings.keys;
    auto const start = [&](int rank) {
      return work.total_keys / job.size() * rank + std::min<std::int64_t>(rank, work.total_keys % job.size());
    };
    auto const size = static_cast<std::size_t>(start(job.rank() + 1) - start(job.rank()));
    work.keys = support::uninitialized<Key>("bench::keys", size);
    work.queries = support::uninitialized<Key>("bench::queries", size);
    work.values = support::uninitialized<Key>("bench::values", settings.values ? size : 0);
    (settings.file.empty() ? generate<Key> : read_keys<Key>)(work, start(job.rank()));
    fill_values(work.keys, work.values);
  });
  return work;
}

template Workload<std::uint32_t> make_workload(support::Job const&, Settings const&);
template Workload<std::uint64_t> make_workload(support::Job const&, Settings const&);

} // namespace bench
