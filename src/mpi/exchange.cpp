#include <hashgraph/detail/mpi/exchange.hpp>
#include <hashgraph/detail/mpi/flight.hpp>

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <optional>
#include <utility>

namespace hashgraph::detail {
namespace {

/// An itinerary with all the memory that it needs, so that it can follow an agreement.
class Journey {
public:
  Journey(Channel const& channel, Itinerary const& way, std::int64_t widest_item) : channel_(channel), way_(way) {
    mine_.rank = channel.comm.rank();
    if (way.steps.size() == 1) return;
    for (Buffer& buffer : between_) buffer = channel.device.allocate(way.most_between * widest_item);
    for (Step const& step : way.steps)
      tables_.push_back(step.table.empty() ? Buffer{} : channel.device.upload(step.table));
  }

  void carry(Column const& column) {
    for (std::size_t i = 0; i < way_.steps.size(); ++i) {
      Column const leg{i == 0 ? column.send : between_[1 - i % 2],
                       i + 1 == way_.steps.size() ? column.receive : between_[i % 2], column.item_bytes};
      way_.steps[i].table.empty() ? send(way_.steps[i], leg) : shuffle(way_.steps[i], tables_[i], leg);
    }
  }

  bool has_failed() const { return mine_.happened(); }
  char const* after_second_step() const { return between_[1].data; }

  /// No rank may go on with what a failed rank sent. That one is on its way to the next agreement.
  void settle() const {
    if (mine_.happened() && mine_.rank != channel_.comm.rank()) channel_.comm.agree();
    if (mine_.happened()) fail(mine_.cause.data());
  }

private:
  void send(Step const& step, Column const& leg) {
    Fault heard;
    Flight flight(channel_, step.messages, leg, 0, mine_, heard);
    // While the first messages travel.
    mine_.attempt([&] {
      channel_.device.copy_within(leg.receive.data + step.kept_to.begin * leg.item_bytes,
                                  leg.send.data + step.kept_from.begin * leg.item_bytes,
                                  (step.kept_from.end - step.kept_from.begin) * leg.item_bytes);
    });
    flight.finish();
    // The next step passes it on.
    if (heard.happened()) mine_.set(heard.rank, heard.cause.data());
  }

  void shuffle(Step const& step, Buffer const& table, Column const& leg) {
    std::size_t const segments = step.table.size() / 2;
    Shuffle const moves{reinterpret_cast<std::int64_t const*>(table.data), static_cast<std::int64_t>(segments),
                        step.table[segments], step.packs};
    mine_.attempt([&] { channel_.device.shuffle(leg.receive.data, leg.send.data, moves, leg.item_bytes); });
  }

  Channel const& channel_;
  Itinerary const& way_;
  std::array<Buffer, 2> between_;
  std::vector<Buffer> tables_;
  Fault mine_;
};

std::vector<std::int64_t> starts_from(char const* counts, std::int64_t size) {
  std::vector<std::int64_t> starts(static_cast<std::size_t>(size) + 1, 0);
  auto const* const first = reinterpret_cast<std::int64_t const*>(counts);
  std::partial_sum(first, first + size, starts.begin() + 1);
  return starts;
}

} // namespace

bool prefers_grid(Routing routing, int ranks, std::int64_t bytes) {
  // A second hop pays where a message takes less time to move than to start, and if it halves their number.
  constexpr std::int64_t small_message = 4096;
  constexpr int many_ranks = 17;
  return routing == Routing::automatic ? ranks >= many_ranks && bytes <= small_message * ranks
                                       : routing == Routing::grid;
}

ExchangePlan plan_exchange(Channel const& channel, RankStarts send, Planning const& planning) {
  constexpr std::int64_t count_bytes = sizeof(std::int64_t);
  Communicator const& comm = channel.comm;
  int const ranks = comm.size();
  ExchangePlan plan;
  plan.totals.resize(planning.lists_totals ? static_cast<std::size_t>(ranks) : 0);
  HostMemory host;
  Column counts{host.allocate(ranks * count_bytes), {}, count_bytes};
  counts.receive = host.allocate(ranks * count_bytes);
  auto* const sent = reinterpret_cast<std::int64_t*>(counts.send.data);
  auto* const received = reinterpret_cast<std::int64_t*>(counts.receive.data);
  std::transform(send.begin() + 1, send.end(), send.begin(), sent, std::minus<>());

  // The counts go the way that the items will. Its memory must be there before the ranks agree on it.
  Channel const on_host{comm, host, Transport::direct, channel.options};
  Grid const grid{ranks, channel.grid_width};
  bool const wants_grid = prefers_grid(channel.options.routing, ranks, send.back() * planning.item_bytes);
  Itinerary const for_counts = wants_grid ? grid.for_counts(comm.rank()) : Itinerary{};
  Journey journey(on_host, for_counts, count_bytes);
  Ballot const most = comm.greatest({wants_grid ? 0 : 1, planning.batches});
  bool const straight = most[0] != 0;
  straight ? comm.all_to_all(sent, received) : journey.carry(counts);
  if (planning.lists_totals) {
    // After a fault the counts may be anything.
    auto const total = journey.has_failed() ? 0 : std::accumulate(received, received + ranks, std::int64_t{0});
    comm.all_gather(total, plan.totals.data());
  }
  journey.settle();

  plan.batches = most[1];
  plan.send = std::move(send);
  plan.receive = starts_from(counts.receive.data, ranks);
  plan.way = straight ? go_straight(comm.rank(), plan.send, plan.receive)
                      : grid.go_through(comm.rank(), plan.send,
                                        starts_from(journey.after_second_step(), grid.pairs_through(comm.rank())),
                                        plan.receive);
  return plan;
}

void exchange_columns(Channel const& channel, Itinerary const& way, std::vector<Column> const& columns) {
  std::int64_t widest = 0;
  for (Column const& column : columns) widest = std::max(widest, column.item_bytes);
  Journey journey(channel, way, widest);
  channel.comm.agree();
  for (Column const& column : columns) journey.carry(column);
  journey.settle();
}

} // namespace hashgraph::detail
