// hashgraph-kmers: counts the canonical k-mers of FASTA and FASTQ files.
#include "reports.hpp"
#include "rounds.hpp"

#include <support/meter.hpp>
#include <support/program.hpp>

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
