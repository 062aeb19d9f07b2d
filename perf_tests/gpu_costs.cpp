// hashgraph-gpu-costs: what builds and queries ask of a GPU, as the emulator counts it, beside CUB's sort.
#include "../unit_tests/emulator/hooks.hpp"

#include <bench/contender.hpp>
#include <bench/oracle.hpp>
#include <hashgraph/hashgraph.hpp>
#include <support/program.hpp>

#include <algorithm>
#include <cstdio>

namespace bench {
namespace {

emulator::Cost cost_of(std::function<void()> const& work) {
  auto* const take_cost = emulator::find_cost_hook();
  if (take_cost == nullptr) throw support::JobError("this program runs in the emulator only: use scripts/gpu-costs");
  emulator::Cost cost;
  take_cost(&cost);
  work();
  take_cost(&cost);
  return cost;
}

class CostTable {
public:
  CostTable(support::Job const& job, std::int64_t keys) : job_(job), keys_(keys) {
    std::printf("| Case | Instructions | Bytes | Atomics | Launches | Waits | Warps | Against CUB | Goal "
                "|\n|---|---|---|---|---|---|---|---|---|\n");
  }

  /// The first row of a workload sets the bar for the later ones. A goal of 0 is none.
  struct Row {
    std::string contender;
    std::string build;
    double build_goal = 0;
    std::string query;
    double query_goal = 0;
  };

  template <class Key>
  void add(Settings settings, std::vector<Row> const& rows) {
    settings.keys = keys_;
    settings.workspace = true;
    auto work = make_workload<Key>(job_, settings);
    Truth const truth = find_truth(work);
    work.distinct_keys = truth.distinct_keys;
    auto const answers = support::uninitialized<Key>("bench::answers", work.queries.size());
    for (Row const& row : rows) {
      auto const contender = make(row.contender, work);
      bool const warms_up = row.contender == "hashgraph"; // to fill its workspace
      if (warms_up) contender->build();
      contender->clear();
      emulator::Cost const build = cost_of([&] { contender->build(); });
      if (row.contender == "cub-sort") bar_ = build;
      print(row.build, build, row.build_goal);
      if (warms_up && !row.query.empty()) contender->query(answers);
      emulator::Cost const query = cost_of([&] { contender->query(answers); });
      if (checksum_of(work, answers) != truth.checksum) throw support::JobError(row.build + ": the answers are wrong");
      if (!row.query.empty()) print(row.query, query, row.query_goal);
    }
  }

  /// The calls that no contender makes, on keys that repeat so often.
  void add_aggregates(std::int64_t repeat) {
    Settings settings;
    settings.keys = keys_;
    settings.repeat = repeat;
    auto const work = make_workload<std::uint32_t>(job_, settings);
    Truth const truth = find_truth(work);
    hashgraph::Workspace workspace;
    auto const add_row = [&](std::string const& name, auto const& call) {
      call();
      std::size_t listed = 0;
      print(name + ", keys repeated " + std::to_string(repeat) + " times",
            cost_of([&] { listed = call().keys.size(); }), 0);
      if (static_cast<std::int64_t>(listed) != truth.distinct_keys)
        throw support::JobError(name + ": the answer is wrong");
    };
    add_row("`count_by_key`", [&] { return hashgraph::count_by_key(Exec{}, work.keys, {}, &workspace); });
    add_row("`reduce_by_key`",
            [&] { return hashgraph::reduce_by_key(Exec{}, work.keys, work.keys, support::Plus{}, {}, &workspace); });
  }

private:
  template <class Key>
  static std::unique_ptr<Contender<Key>> make(std::string const& name, Workload<Key> const& work) {
    if (name == "hashgraph") return make_hashgraph(work);
    Entries<Key> peers;
    (name == "cub-sort" ? add_cub<Key> : add_algorithm_1<Key>)(work, peers);
    if (!peers[0].contender) throw support::JobError(name + " " + peers[0].absence);
    return std::move(peers[0].contender);
  }

  void print(std::string const& name, emulator::Cost const& cost, double goal) const {
    auto const over = [](std::uint64_t a, auto b) { return static_cast<double>(a) / static_cast<double>(b); };
    double const ratio = std::max(over(cost.instructions, bar_.instructions), over(cost.sectors, bar_.sectors));
    std::printf("| %s | %.0f | %.1f | %.2f | %d | %d | %d | %.2f |", name.c_str(), over(32 * cost.instructions, keys_),
                over(32 * cost.sectors, keys_), over(cost.atomics, keys_), static_cast<int>(cost.launches),
                static_cast<int>(cost.waits), static_cast<int>(cost.least_warps), ratio);
    if (goal != 0) std::printf(" ≤ %g, %s", goal, ratio <= goal ? "met" : "**short**");
    std::printf(" |\n");
    std::fflush(stdout);
  }

  support::Job const& job_;
  std::int64_t keys_;
  emulator::Cost bar_;
};

template <class Change>
Settings with(Change const& change) {
  Settings settings;
  change(settings);
  return settings;
}

void print_costs(support::Job const& job, std::int64_t keys, bool goals_only) {
  CostTable table(job, keys);
  table.add<std::uint32_t>({}, {{"cub-sort", "CUB's sort", 0, ""}, {"hashgraph", "Build", 1, "`count`", 1.5}});
  table.add<std::uint32_t>(with([](Settings& s) { s.repeat = 64; }),
                           {{"hashgraph", "Build, keys repeated 64 times", 1.5, ""}});
  table.add<std::uint32_t>(with([](Settings& s) { s.options.stable = true; }),
                           {{"hashgraph", "Build, `stable`", 1.5, ""}});
  if (goals_only) return;
  table.add<std::uint32_t>(with([](Settings& s) { s.repeat = 4; }),
                           {{"hashgraph", "Build, keys repeated 4 times", 0, ""}});
  table.add<std::uint32_t>(with([&](Settings& s) { s.repeat = keys; }),
                           {{"hashgraph", "Build, one hot key", 0, "`count`, one hot key"}});
  table.add_aggregates(64);
  table.add<std::uint32_t>({}, {{"algorithm-1", "Algorithm 1's build", 0, "Algorithm 1's probe"}});
  table.add<std::uint64_t>(with([](Settings& s) { s.values = true; }),
                           {{"cub-sort", "CUB's sort, 64-bit keys and values", 0, ""},
                            {"hashgraph", "Build, the same", 0, "`find`, the same"}});
}

} // namespace
} // namespace bench

int main(int argc, char** argv) {
  CLI::App app("Prints what the emulator counts for each key of a build and a query, and checks every answer.",
               "hashgraph-gpu-costs");
  int bits = 22;
  bool goals_only = false;
  app.add_option("--log2-keys", bits, "The number of keys, as a power of two")
      ->capture_default_str()
      ->check(CLI::Range(10, 26));
  app.add_flag("--goals", goals_only, "Only the cases that have a goal");
  return support::run_program(
      app, argc, argv, [&](support::Job const& job) { bench::print_costs(job, std::int64_t{1} << bits, goals_only); });
}
