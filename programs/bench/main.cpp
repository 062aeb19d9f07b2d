// hashgraph-bench: one workload, on the library and on every peer that can run it.
#include "results.hpp"

#include <support/program.hpp>

namespace {

/// Accepts 2^26 for 67108864.
CLI::Validator powers_of_two() {
  return {[](std::string& text) {
            int power = 0;
            if (text.rfind("2^", 0) == 0 && CLI::detail::lexical_cast(text.substr(2), power) && power >= 0 &&
                power < 63) {
              text = std::to_string(std::int64_t{1} << power);
            }
            return std::string();
          },
          ""};
}

void describe(CLI::App& app, bench::Settings& s) {
  auto const add_count = [&](char const* name, std::int64_t& count, char const* meaning) {
    return app.add_option(name, count, meaning)
        ->transform(powers_of_two())
        ->check(CLI::Range(std::int64_t{1}, std::int64_t{1} << 48).description(""));
  };
  app.option_defaults()->always_capture_default()->group("Input");
  auto* const keys = add_count("--keys", s.keys, "Keys over all ranks, and as many queries; 2^26 is a number too");
  auto* const each =
      add_count("--keys-per-rank", s.keys_per_rank, "The same for each rank, for weak scaling")->excludes(keys);
  auto* const input = app.add_option("--input", s.input, "How keys and queries are drawn from 1 to keys/repeat")
                          ->check(CLI::IsMember({"random", "sequential", "unique", "zipf", "runs", "hot"}));
  auto* const repeat = add_count("--repeat", s.repeat, "The mean number of copies of a key");
  app.add_option("--zipf", s.zipf, "The exponent of --input zipf")->check(CLI::Range(0.0, 8.0));
  auto* const hits = app.add_option("--hit-rate", s.hit_rate, "The share of queries that are stored keys")
                         ->check(CLI::Range(0.0, 1.0))
                         ->default_str("");
  auto* const sliver = app.add_option("--sliver", s.sliver, "Only keys that the first of so many ranks would own")
                           ->check(CLI::Range(1, 1 << 20));
  app.add_option("--file", s.file, "Your own keys, as raw integers in this machine's byte order")
      ->excludes(keys, each, input, repeat, hits, sliver);
  app.add_option("--key-bits", s.key_bits, "The width of keys and values")->check(CLI::IsMember({32, 64}));
  app.add_flag("--values", s.values, "Store a value with each key, and time find instead of count");

  app.option_defaults()->group("Table");
  app.add_option("--load-factor", s.options.load_factor, "Keys for each bucket");
  add_count("--hash-range", s.options.hash_range, "Buckets over all ranks, instead of a load factor");
  app.add_flag("--stable", s.options.stable, "Keep equal keys in input order");
  app.add_flag_callback(
      "--team-path", [&s] { s.options.path = hashgraph::Path::team; }, "Run the GPU's kernels, even on a CPU");
  app.add_flag("--workspace", s.workspace, "Keep temporary memory between calls");

  app.option_defaults()->group("Method");
  app.add_option("--contenders", s.contenders, "The peers to run, with commas between them; by default all")
      ->delimiter(',')
      ->default_str("")
      ->check(CLI::IsMember({"none", "algorithm-1", "kokkos-map", "kokkos-sort", "cub-sort", "boost", "abseil",
                             "prefetching", "vqsort", "zoltan"}));
  app.add_flag("--intersect", s.intersect, "Also time the paper's query");
  app.add_option("--runs", s.runs, "Timed runs, each after one to warm up")->check(CLI::Range(1, 1000));
  app.add_option("--json", s.json, "Also write the results and the environment to this file");
}

} // namespace

int main(int argc, char** argv) {
  CLI::App app("Times HashGraph's build and queries beside its peers, and checks every answer.", "hashgraph-bench");
  bench::Settings settings;
  describe(app, settings);
  return support::run_program(
      app, argc, argv, [&](support::Job const& job) { bench::report(job, settings, bench::measure(job, settings)); });
}
