// hashgraph-kmers: counts the canonical k-mers of FASTA and FASTQ files.
#include "encode.hpp"

#include <support/meter.hpp>
#include <support/program.hpp>
#include <support/tables.hpp>

#include <cstdint>
#include <cstdio>
#include <iostream>

namespace kmers {

using support::Job;
using Counted = hashgraph::Distinct<Kmer, support::Exec::memory_space>;

void report_records(std::string const& path, std::int64_t records) {
  std::cerr << (records == 0 ? "warning: " : "") << path << ": " << records
            << (records == 1 ? " record\n" : " records\n");
}

void read_files(std::vector<std::string> const& paths, int k, Job::BlockSink const& send) {
  std::int64_t sent = 0;
  Blocks blocks(k, Job::max_block_bytes, [&](Code const* codes, std::size_t size) {
    send(codes, size);
    if (++sent % 2048 == 0)
      std::cerr << "reading: " << sent * std::int64_t{Job::max_block_bytes} / 1000000 << " million bases\n";
  });
  for (std::string const& path : paths) {
    support::read_text_file(path,
                            [&](support::TextInput& input) { report_records(path, read_sequences(input, blocks)); });
  }
  blocks.flush();
}

/// Collective: adds the k-mers to those counted so far.
void add_kmers(Job const& job, Array<Kmer> kmers, bool first_round, Counted& counted) {
  support::with_tables(job, [&](auto tables) {
    Counted more = tables.run([&](auto... where) { return hashgraph::count_by_key(where..., kmers); });
    kmers = {};
    if (first_round) return std::swap(counted, more);
    job.together([&] {
      counted.keys = support::concatenated("kmers::counted", counted.keys, std::exchange(more.keys, {}));
      counted.counts = support::concatenated("kmers::counted", counted.counts, std::exchange(more.counts, {}));
    });
    auto const sums = tables.run([&](auto... where) {
      return hashgraph::reduce_by_key(where..., counted.keys, counted.counts, support::Plus{});
    });
    counted = {sums.keys, sums.values};
  });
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

/// Collective.
void print_times(Job const& job, std::int64_t total) {
  auto seconds_in = support::Meter::reading().seconds;
  seconds_in["read"] -= seconds_in["round"];
  for (char const* step : {"read", "encode", "aggregate", "partition", "reorganize", "exchange"}) {
    double const seconds = job.max(seconds_in[step]);
    if (!job.is_root() || seconds == 0) continue;
    std::fprintf(stderr, "%-10s %9.1f ms %9.1f million k-mers/s\n", step, seconds * 1e3,
                 static_cast<double>(total) / seconds / 1e6);
  }
}

struct Tally {
  Counted counted;
  std::int64_t total = 0;
};

/// Collective: counts a round of bases at a time. Each round goes over the counts so far, so rounds grow with those.
void count_in_rounds(Job const& job, Job::Producers producers, std::function<void(Job::BlockSink const&)> const& read,
                     int k, Tally& tally) {
  constexpr std::size_t least_blocks = (std::size_t{1} << 23) / Job::max_block_bytes;
  std::vector<Code> codes;
  auto const keep = [&](void const* data, std::size_t bytes) {
    codes.insert(codes.end(), static_cast<Code const*>(data), static_cast<Code const*>(data) + bytes);
  };
  auto const end_round = [&] {
    Kokkos::Profiling::pushRegion("kmers::round");
    Kokkos::Profiling::pushRegion("kmers::encode");
    Array<Kmer> kmers;
    job.together([&] { kmers = canonical_kmers({support::to_device("kmers::codes", std::exchange(codes, {})), k}); });
    Kokkos::Profiling::popRegion();
    bool const first_round = tally.total == 0;
    tally.total += job.sum(static_cast<std::int64_t>(kmers.size()));
    add_kmers(job, std::exchange(kmers, {}), first_round, tally.counted);
    Kokkos::Profiling::popRegion();
    return std::max(least_blocks, job.max(tally.counted.keys.size()) / 2 / Job::max_block_bytes);
  };
  Kokkos::Profiling::pushRegion("kmers::read");
  job.deal_in_rounds(producers, read, keep, least_blocks, end_round);
  Kokkos::Profiling::popRegion();
}

/// Collective: counts the files of which each rank can read a part, and returns the others.
std::vector<std::string> count_parts(Job const& job, std::vector<std::string> const& paths, int k, Tally& tally) {
  std::vector<support::FilePart> parts;
  std::vector<std::string> others;
  for (std::string const& path : paths) {
    auto const part = support::agree_on_part(job, path, find_cut);
    part ? parts.push_back(*part) : others.push_back(path);
  }
  if (parts.empty()) return others;
  std::vector<std::int64_t> records;
  auto const read = [&](Job::BlockSink const& keep) {
    Blocks blocks(k, Job::max_block_bytes, keep);
    try {
      for (auto const& part : parts) records.push_back(read_sequences(part, blocks));
    } catch (std::runtime_error const&) {
      return;
    }
    blocks.flush();
  };
  count_in_rounds(job, Job::Producers::all, read, k, tally);
  if (job.max(parts.size() - records.size()) != 0) {
    tally = {};
    return paths;
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    std::int64_t const all = job.sum(records[i]);
    if (job.is_root()) report_records(parts[i].path + ", read in parts", all);
  }
  return others;
}

void count_kmers(Job const& job, std::vector<std::string> const& paths, int k) {
  support::Meter const meter;
  Tally tally;
  auto const whole = count_parts(job, paths, k, tally);
  if (!whole.empty())
    count_in_rounds(
        job, Job::Producers::root, [&](Job::BlockSink const& send) { read_files(whole, k, send); }, k, tally);
  print_times(job, tally.total);
  print_statistics(job, tally.counted.counts, tally.total);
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
