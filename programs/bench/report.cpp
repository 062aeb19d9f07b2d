// The results as a table for people and as JSON for scripts.
#include "results.hpp"

#include <support/devices.hpp>
#include <support/meter.hpp>
#include <support/output_file.hpp>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <fstream>

#if HASHGRAPH_HAS_MPI
#include <mpi.h>
#endif

namespace bench {
namespace {

using Json = nlohmann::ordered_json;

/// In keys a second.
struct Rate {
  double median;
  double least;
  double most;

  Rate(Results const& results, Times times) {
    std::sort(times.begin(), times.end());
    auto const keys = static_cast<double>(results.keys);
    median = 2 * keys / (times[times.size() / 2] + times[(times.size() - 1) / 2]);
    least = keys / times.back();
    most = keys / times.front();
  }

  double spread_percent() const { return 100 * (most - least) / median; }
  Json json() const { return {{"median", median}, {"min", least}, {"max", most}}; }
};

void print_table(Settings const& settings, Results const& results, int ranks, bool oversubscribed, bool emulated) {
  std::printf("\n%lld %s %d-bit keys%s, %lld distinct, on %d rank%s%s\n", static_cast<long long>(results.keys),
              settings.file.empty() ? settings.input.c_str() : "given", settings.key_bits,
              settings.values ? " with values" : "", static_cast<long long>(results.distinct_keys), ranks,
              ranks == 1 ? "" : "s", oversubscribed ? ", OVERSUBSCRIBED" : "");
  if (emulated) std::printf("EMULATED: these rates are the emulator's own, and say nothing of a GPU.\n");
  std::printf("Measured, in million keys a second: the median of %d runs. All answers were checked.\n\n",
              settings.runs);
  std::printf("%-12s %9s %7s %9s %9s %7s %9s\n", "", "build", "spread", "our lead", settings.values ? "find" : "count",
              "spread", "our lead");
  Timing const& ours = results.contenders[0];
  auto const print_rate = [&](Times const& times, Times const* our_times) {
    Rate const rate(results, times);
    std::printf(" %9.1f %6.0f%%", rate.median / 1e6, rate.spread_percent());
    if (our_times == nullptr || our_times == &times) {
      std::printf("%10s", "");
    } else {
      std::printf(" %8.2fx", Rate(results, *our_times).median / rate.median);
    }
  };
  for (Timing const& timing : results.contenders) {
    std::printf("%-12s", timing.name.c_str());
    if (timing.build.empty()) {
      std::printf(" skipped: it %s", timing.absence.c_str());
    } else {
      print_rate(timing.build, &ours.build);
      print_rate(timing.query, &ours.query);
    }
    std::printf("\n");
  }
  std::printf("\nCopying the keys: %.1f\n", Rate(results, results.copy).median / 1e6);
  if (settings.intersect)
    std::printf("The paper's query (build_aligned, then intersection): %.1f\n",
                Rate(results, results.intersect).median / 1e6);
  std::printf("Phases of one build, in ms:");
  for (std::size_t i = 0; i < support::phases.size(); ++i)
    std::printf("%s %s %.2f", i == 0 ? "" : ",", support::phases[i], results.phases[i] * 1e3);
  std::printf("\nBytes a key: %.2f in the table, %.2f at the build's peak beyond the input\n", results.bytes_per_key,
              results.peak_bytes_per_key);
  std::printf("The fullest rank holds %.3f times its share\n", results.imbalance);
}

std::string line_after(char const* path, std::string const& label) {
  std::ifstream file(path);
  for (std::string line; std::getline(file, line);) {
    if (line.rfind(label, 0) == 0)
      return line.substr(std::min(line.find_first_not_of(" \t:", label.size()), line.size()));
  }
  return "unknown";
}

std::string mpi_version() {
#if HASHGRAPH_HAS_MPI
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
  int length = 0;
  MPI_Get_library_version(text.data(), &length);
  return {text.data(), std::strcspn(text.data(), ",\n")};
#else
  return "none";
#endif
}

Json environment(std::vector<support::Placement> const& ranks) {
  std::array<char, 32> date{};
  std::time_t const now = std::time(nullptr);
  std::strftime(date.data(), date.size(), "%FT%TZ", std::gmtime(&now));
  Json devices = Json::array();
  for (auto const& rank : ranks) devices.push_back({{"host", rank.host}, {"device", rank.device}});
  return {{"date", date.data()},
          {"processor", line_after("/proc/cpuinfo", "model name")},
          {"huge_pages", line_after("/sys/kernel/mm/transparent_hugepage/enabled", "")},
          {"build", BENCH_BUILD},
          {"kokkos", KOKKOS_VERSION},
          {"mpi", mpi_version()},
          {"ranks", ranks.size()},
          {"threads", ranks[0].threads},
          {"oversubscribed", support::is_oversubscribed(ranks) || !support::shared_gpu_warnings(ranks).empty()},
          {"devices", devices}};
}

Json as_json(Settings const& settings, Results const& results) {
  Json json{{"settings",
             {{"input", settings.file.empty() ? settings.input : "file"},
              {"file", settings.file},
              {"repeat", settings.repeat},
              {"sliver", settings.sliver},
              {"zipf", settings.zipf},
              {"hit_rate", settings.hit_rate < 0 ? Json() : Json(settings.hit_rate)},
              {"key_bits", settings.key_bits},
              {"values", settings.values},
              {"load_factor", settings.options.load_factor},
              {"hash_range", settings.options.hash_range},
              {"team_path", settings.options.path == hashgraph::Path::team},
              {"workspace", settings.workspace},
              {"runs", settings.runs}}},
            {"keys", results.keys},
            {"distinct_keys", results.distinct_keys},
            {"copy", Rate(results, results.copy).json()},
            {"bytes_per_key", results.bytes_per_key},
            {"peak_bytes_per_key", results.peak_bytes_per_key},
            {"imbalance", results.imbalance}};
  if (settings.intersect) json["intersect"] = Rate(results, results.intersect).json();
  for (std::size_t i = 0; i < support::phases.size(); ++i)
    json["phase_seconds"][support::phases[i]] = results.phases[i];
  for (Timing const& timing : results.contenders) {
    if (timing.build.empty()) {
      json["skipped"][timing.name] = timing.absence;
    } else {
      json["contenders"][timing.name] = {{"build", Rate(results, timing.build).json()},
                                         {"query", Rate(results, timing.query).json()}};
    }
  }
  return json;
}

} // namespace

void report(support::Job const& job, Settings const& settings, Results const& results) {
  auto const ranks = support::placements(job);
  job.together([&] {
    if (!job.is_root()) return;
    Json json = as_json(settings, results);
    json["environment"] = environment(ranks);
    print_table(settings, results, job.size(), json["environment"]["oversubscribed"],
                ranks[0].device.rfind("Emulated", 0) == 0);
    if (settings.json.empty()) return;
    support::OutputFile file(settings.json);
    file.write(json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
    file.close();
    file.keep();
  });
}

} // namespace bench
