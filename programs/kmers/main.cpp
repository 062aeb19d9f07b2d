// hashgraph-kmers: counts the canonical k-mers of FASTA and FASTQ files.
#include "reports.hpp"

#include <support/meter.hpp>
#include <support/program.hpp>
#include <support/tables.hpp>

#include <cstdint>
#include <cstdio>
#include <iostream>

namespace kmers {

void report_contents(std::string const& path, Contents const& contents) {
  std::cerr << (contents.records == 0 ? "warning: " : "") << path << ": " << contents.records
            << (contents.records == 1 ? " record\n" : " records\n");
  if (contents.others > contents.letters / 2) {
    std::cerr << "warning: " << path << ": " << contents.others << " of its " << contents.letters
              << " letters are not bases (A, C, G, T or U), and no k-mer spans those. Is it protein, or mostly gaps?\n";
  }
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
                            [&](support::TextInput& input) { report_contents(path, read_sequences(input, blocks)); });
  }
  blocks.flush();
}

/// Collective: adds the k-mers to those counted so far.
template <class Key>
void add_kmers(Job const& job, Array<Key> kmers, bool first_round, Counted<Key>& counted) {
  support::with_tables(job, [&](auto tables) {
    Counted<Key> more = tables.run([&](auto... where) { return hashgraph::count_by_key(where..., kmers); });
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

template <class Key>
struct Tally {
  Counted<Key> counted;
  std::int64_t total = 0;
};

/// Collective: counts a round of bases at a time. Each round goes over the counts so far, so rounds grow with those.
template <class Key>
void count_in_rounds(Job const& job, Job::Producers producers, std::function<void(Job::BlockSink const&)> const& read,
                     int k, Tally<Key>& tally) {
  constexpr std::size_t least_blocks = (std::size_t{1} << 23) / Job::max_block_bytes;
  std::vector<Code> codes;
  auto const keep = [&](void const* data, std::size_t bytes) {
    codes.insert(codes.end(), static_cast<Code const*>(data), static_cast<Code const*>(data) + bytes);
  };
  auto const end_round = [&] {
    Kokkos::Profiling::pushRegion("kmers::round");
    Kokkos::Profiling::pushRegion("kmers::encode");
    Array<Key> kmers;
    job.together([&] {
      kmers = canonical_kmers<Key>({support::to_device("kmers::codes", std::exchange(codes, {})), k});
    });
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
template <class Key>
std::vector<std::string> count_parts(Job const& job, std::vector<std::string> const& paths, int k, Tally<Key>& tally) {
  std::vector<support::FilePart> parts;
  std::vector<std::string> others;
  for (std::string const& path : paths) {
    auto const part = support::agree_on_part(job, path, find_cut);
    part ? parts.push_back(*part) : others.push_back(path);
  }
  if (parts.empty()) return others;
  std::vector<Contents> contents;
  auto const read = [&](Job::BlockSink const& keep) {
    Blocks blocks(k, Job::max_block_bytes, keep);
    try {
      for (auto const& part : parts) contents.push_back(read_sequences(part, blocks));
    } catch (std::runtime_error const&) {
      return;
    }
    blocks.flush();
  };
  count_in_rounds(job, Job::Producers::all, read, k, tally);
  if (job.max(parts.size() - contents.size()) != 0) {
    tally = {};
    return paths;
  }
  for (std::size_t i = 0; i < parts.size(); ++i) {
    Contents const all = job.sum(contents[i]);
    if (job.is_root()) report_contents(parts[i].path + ", read in parts", all);
  }
  return others;
}

template <class Key>
void count_kmers(Job const& job, std::vector<std::string> const& paths, int k, Destinations const& destinations) {
  Reports reports(job, destinations, paths);
  support::Meter const meter;
  Tally<Key> tally;
  auto const whole = count_parts(job, paths, k, tally);
  if (!whole.empty())
    count_in_rounds(
        job, Job::Producers::root, [&](Job::BlockSink const& send) { read_files(whole, k, send); }, k, tally);
  print_times(job, tally.total);
  if (job.is_root() && tally.total == 0) std::cerr << "warning: no sequence has " << k << " bases in a row\n";
  reports.write(tally.counted, k, tally.total);
}

} // namespace kmers

int main(int argc, char** argv) {
  CLI::App app("Counts the canonical k-mers of sequence files, and prints what `jellyfish stats` does.",
               "hashgraph-kmers");
  int k = 0;
  std::vector<std::string> paths;
  kmers::Destinations destinations;
  app.add_option("-k", k, "The length of a k-mer")->required()->check(CLI::Range(1, 64));
  app.add_option("FILE", paths, "FASTA or FASTQ, plain or with gzip, bzip2, xz or zstd; - is standard input")
      ->required();
  app.add_option("--histogram", destinations.histogram,
                 "Write how many k-mers have each count here, as `jellyfish histo` does")
      ->type_name("FILE");
  app.add_option("--dump", destinations.dump, "Write each k-mer and its count here, as `jellyfish dump -c` does")
      ->type_name("FILE");
  app.footer("Either can go to standard output as -, and the totals then go to standard error.\n");
  return support::run_program(app, argc, argv, [&](support::Job const& job) {
    auto const count = k <= 32 ? kmers::count_kmers<kmers::Kmer<1>> : kmers::count_kmers<kmers::Kmer<2>>;
    count(job, paths, k, destinations);
  });
}
