// hashgraph-kmers: counts the canonical k-mers of FASTA and FASTQ files.
#include "sequence_reader.hpp"

#include <support/meter.hpp>
#include <support/program.hpp>
#include <support/tables.hpp>

#include <cstdint>
#include <cstdio>
#include <iostream>

namespace kmers {

using Kmer = std::uint64_t;
using support::Array;
using support::Job;

/// Collective: this rank's share of the files' bases.
Array<Code> read_share(Job const& job, std::vector<std::string> const& paths, int k) {
  return support::deal<Code>(job, "kmers::codes", [&](Job::BlockSink const& send) {
    std::int64_t sent = 0;
    Blocks blocks(k, Job::max_block_bytes, [&](Code const* codes, std::size_t size) {
      send(codes, size);
      if (++sent % 2048 == 0)
        std::cerr << "reading: " << sent * std::int64_t{Job::max_block_bytes} / 1000000 << " million bases\n";
    });
    for (std::string const& path : paths) {
      support::read_text_file(path, [&](support::TextInput& input) {
        std::int64_t const records = read_sequences(input, blocks);
        std::cerr << (records == 0 ? "warning: " : "") << path << ": " << records
                  << (records == 1 ? " record\n" : " records\n");
      });
    }
    blocks.flush();
  });
}

/// The k-mers that end in one stretch of the codes.
struct Stretches {
  static constexpr std::int64_t length = 512;
  Array<Code> codes;
  int k;

  std::size_t count() const { return (codes.size() + length - 1) / length; }

  template <class Visit>
  KOKKOS_INLINE_FUNCTION void for_each_kmer(std::int64_t stretch, Visit const& visit) const {
    Kmer const mask = ~Kmer{0} >> (64 - 2 * k);
    int const top = 2 * (k - 1);
    auto const size = static_cast<std::int64_t>(codes.size());
    std::int64_t const end = (stretch + 1) * length < size ? (stretch + 1) * length : size;
    Kmer forward = 0;
    Kmer reverse = 0;
    int run = 0;
    for (std::int64_t i = stretch == 0 ? 0 : stretch * length - (k - 1); i < end; ++i) {
      Kmer const base = codes(i) & 3U;
      forward = (forward << 2U | base) & mask;
      reverse = reverse >> 2U | (3 - base) << top;
      run = codes(i) == gap ? 0 : run + 1;
      if (run >= k) visit(forward < reverse ? forward : reverse);
    }
  }
};

Array<Kmer> canonical_kmers(Stretches const& stretches) {
  auto const starts = support::uninitialized<std::int64_t>("kmers::starts", stretches.count());
  auto const all = support::up_to(stretches.count());
  Kokkos::parallel_for(
      "kmers::count", all, KOKKOS_LAMBDA(std::int64_t stretch) {
        std::int64_t count = 0;
        stretches.for_each_kmer(stretch, [&](Kmer) { ++count; });
        starts(stretch) = count;
      });
  auto kmers = support::uninitialized<Kmer>("kmers::kmers", support::scan_in_place(starts));
  Kokkos::parallel_for(
      "kmers::write", all, KOKKOS_LAMBDA(std::int64_t stretch) {
        Kmer* out = kmers.data() + starts(stretch);
        stretches.for_each_kmer(stretch, [&](Kmer kmer) { *out++ = kmer; });
      });
  return kmers;
}

/// Collective.
void print_statistics(Job const& job, Array<std::int64_t> const& counts, std::int64_t total) {
  std::int64_t unique = 0;
  std::int64_t most = 0;
  Kokkos::parallel_reduce(
      "kmers::unique", support::up_to(counts.size()),
      KOKKOS_LAMBDA(std::int64_t i, std::int64_t & sum) { sum += counts(i) == 1 ? 1 : 0; }, unique);
  Kokkos::parallel_reduce(
      "kmers::most", support::up_to(counts.size()),
      KOKKOS_LAMBDA(std::int64_t i, std::int64_t & max) { max = counts(i) > max ? counts(i) : max; },
      Kokkos::Max<std::int64_t>(most));
  unique = job.sum(unique);
  most = job.max(std::max<std::int64_t>(most, 0));
  std::size_t const distinct = job.sum(counts.size());
  if (!job.is_root()) return;
  std::cout << "Unique:    " << unique << "\nDistinct:  " << distinct << "\nTotal:     " << total
            << "\nMax_count: " << most << '\n';
}

void count_kmers(Job const& job, std::vector<std::string> const& paths, int k) {
  support::Meter const meter;
  Kokkos::Profiling::pushRegion("kmers::read");
  auto codes = read_share(job, paths, k);
  Kokkos::Profiling::popRegion();
  Kokkos::Profiling::pushRegion("kmers::encode");
  Array<Kmer> kmers;
  job.together([&] { kmers = canonical_kmers({std::exchange(codes, {}), k}); });
  Kokkos::Profiling::popRegion();

  support::with_tables(job, [&](auto tables) {
    auto const table = tables.template build<Kmer>(std::exchange(kmers, {}));
    auto const counts = table.distinct(support::Exec{}).counts;
    auto reading = support::Meter::reading();
    for (char const* step : {"read", "encode", "partition", "reorganize", "exchange", "build", "distinct"}) {
      double const seconds = job.max(reading.seconds[step]);
      if (!job.is_root() || seconds == 0) continue;
      std::fprintf(stderr, "%-10s %9.1f ms %9.1f million k-mers/s\n", step, seconds * 1e3,
                   static_cast<double>(table.size()) / seconds / 1e6);
    }
    print_statistics(job, counts, table.size());
  });
}

} // namespace kmers

int main(int argc, char** argv) {
  CLI::App app("Counts the canonical k-mers of sequence files, and prints what `jellyfish stats` does.",
               "hashgraph-kmers");
  int k = 0;
  std::vector<std::string> paths;
  app.add_option("-k", k, "The length of a k-mer")->required()->check(CLI::Range(1, 32));
  app.add_option("FILE", paths, "FASTA or FASTQ, plain or gzip; - is standard input")->required();
  return support::run_program(app, argc, argv, [&](support::Job const& job) { kmers::count_kmers(job, paths, k); });
}
