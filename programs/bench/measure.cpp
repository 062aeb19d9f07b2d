// The method: warm up, alternate the contenders, take the slowest rank, and check every answer.
#include "contender.hpp"
#include "oracle.hpp"
#include "results.hpp"

#include <support/meter.hpp>

#include <algorithm>
#include <chrono>
#include <functional>
#include <iostream>

namespace bench {
namespace {

using Clock = std::chrono::steady_clock;
using support::Job;

double seconds_since(Clock::time_point start) { return std::chrono::duration<double>(Clock::now() - start).count(); }

/// Warms up before each measurement, not once: a virtual machine soon hands freed memory back to its host,
/// and whoever touches it next pays several times the usual price. Short work is repeated, and its mean taken.
double time_of(
    Job const& job, std::function<void()> const& work, std::function<void()> const& reset = [] {}) {
  reset();
  work();
  constexpr double long_enough = 0.02;
  double total = 0;
  int repeats = 0;
  for (; total < long_enough; ++repeats) {
    reset();
    Kokkos::fence();
    job.barrier();
    auto const start = Clock::now();
    work();
    Kokkos::fence();
    total += job.max(seconds_since(start));
  }
  return total / repeats;
}

/// Gives a peer's Kokkos views the huge pages that the library asks for by itself.
class HugePagesForViews {
public:
  HugePagesForViews() {
    if (Kokkos::Tools::profileLibraryLoaded()) return;
    Kokkos::Tools::Experimental::set_allocate_data_callback(
        [](Kokkos_Profiling_SpaceHandle space, char const* /*label*/, void const* memory, std::uint64_t bytes) {
          if (std::string_view(space.name) != "Host") return;
          support::advise_huge_pages(memory, bytes);
        });
  }

private:
  support::BorrowedHooks hooks_;
};

template <class Key>
Entries<Key> peers_for(Workload<Key> const& work) {
  auto const& wanted = work.settings.contenders;
  auto const is_wanted = [&](std::string const& name) {
    return wanted.empty() || std::find(wanted.begin(), wanted.end(), name) != wanted.end();
  };
  Entries<Key> peers;
  if (is_wanted("algorithm-1")) add_algorithm_1(work, peers);
  add_kokkos_peers(work, peers);
  if (is_wanted("cub-sort")) add_cub(work, peers);
  add_flat_maps(work, peers);
  add_prefetching(work, peers);
  add_vqsort(work, peers);
  add_zoltan(work, peers);
  peers.erase(std::remove_if(peers.begin(), peers.end(), [&](auto const& peer) { return !is_wanted(peer.name); }),
              peers.end());
  return peers;
}

template <class Key>
class Race {
public:
  Race(Job const& job, Settings const& settings)
      : job_(job), work_(make_workload<Key>(job, settings)), truth_(find_truth(work_)) {
    results_.keys = work_.total_keys;
    results_.distinct_keys = work_.distinct_keys = truth_.distinct_keys;
    job.together([&] { answers_ = support::uninitialized<Key>("bench::answers", work_.queries.size()); });
  }

  Results run() {
    auto const library = make_hashgraph(work_);
    auto const peers = peers_for(work_);
    results_.contenders.push_back({"hashgraph", "", {}, {}});
    for (auto const& peer : peers) results_.contenders.push_back({peer.name, peer.absence, {}, {}});
    for (round_ = 1; round_ <= work_.settings.runs; ++round_) {
      results_.copy.push_back(time_of(job_, [&] { copy_keys(); }));
      take_turn(*library, results_.contenders[0]);
      if (work_.settings.intersect) time_intersection(*library);
      library->clear();
      HugePagesForViews const pages;
      for (std::size_t i = 0; i < peers.size(); ++i) {
        if (!peers[i].contender) continue;
        take_turn(*peers[i].contender, results_.contenders[i + 1]);
        peers[i].contender->clear();
      }
    }
    library->build(); // to warm up
    library->clear();
    inspect(*make_hashgraph(work_));
    return results_;
  }

private:
  void copy_keys() const { Kokkos::deep_copy(answers_, work_.keys); }

  void take_turn(Contender<Key>& contender, Timing& timing) {
    if (job_.is_root() && seconds_since(last_progress_) > 5) {
      std::cerr << "run " << round_ << " of " << work_.settings.runs << ": " << timing.name << '\n';
      last_progress_ = Clock::now();
    }
    timing.build.push_back(time_of(
        job_, [&] { contender.build(); }, [&] { contender.clear(); }));
    copy_keys(); // so that no earlier answer survives
    timing.query.push_back(time_of(job_, [&] { contender.query(answers_); }));
    if (checksum_of(work_, answers_) != truth_.checksum) throw support::JobError(timing.name + " gave wrong answers");
  }

  void time_intersection(Subject<Key>& library) {
    std::int64_t matches = 0;
    results_.intersect.push_back(time_of(job_, [&] { matches = library.intersect(); }));
    if (matches != truth_.matches) throw support::JobError("the intersection gave a wrong answer");
  }

  /// A build of its own, since the meter's fences would slow the timed ones.
  void inspect(Subject<Key>& library) {
    job_.barrier();
    support::Meter const meter;
    library.build();
    auto reading = support::Meter::reading();
    for (std::size_t i = 0; i < support::phases.size(); ++i)
      results_.phases[i] = job_.max(reading.seconds[support::phases[i]]);
    double const share = static_cast<double>(work_.total_keys) / job_.size();
    results_.bytes_per_key = static_cast<double>(job_.sum(library.bytes())) / static_cast<double>(work_.total_keys);
    results_.peak_bytes_per_key = static_cast<double>(job_.max(reading.peak_bytes)) / share;
    results_.imbalance = static_cast<double>(job_.max(library.stored_keys())) / share;
  }

  Job const& job_;
  Workload<Key> work_;
  Truth truth_;
  Array<Key> answers_;
  Results results_;
  int round_ = 0;
  Clock::time_point last_progress_ = Clock::now();
};

} // namespace

Results measure(Job const& job, Settings const& settings) {
  return settings.key_bits == 32 ? Race<std::uint32_t>(job, settings).run() : Race<std::uint64_t>(job, settings).run();
}

} // namespace bench
