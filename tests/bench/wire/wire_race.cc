// A real server on one core and its client on another, over loopback, with the cache off.

#include <sched.h>

#include <filesystem>

#include "tests/bench/mesh_trips.h"
#include "tests/bench/process_usage.h"
#include "tests/bench/races.h"
#include "tests/bench/wire/wire_traffic.h"
#include "tests/support/navmesh/mesh_of.h"
#include "tests/support/server_process.h"

namespace waypost::bench {
namespace {

// Two processes are more at the mercy of the machine than one, so their laps are many and short.
constexpr size_t kWireRounds = 25;

// The first two cores that this program may use. What a thread starts stays on its core.
class TwoCores {
 public:
  enum Whose : uint8_t { kServers, kClients };

  TwoCores() {
    sched_getaffinity(0, sizeof all_, &all_);
    if (CPU_COUNT(&all_) < 2) throw std::runtime_error("the wire's races need two cores");
  }
  TwoCores(const TwoCores&) = delete;
  TwoCores& operator=(const TwoCores&) = delete;
  ~TwoCores() { sched_setaffinity(0, sizeof all_, &all_); }

  void MoveTo(Whose whose) const {
    size_t core = 0;
    for (int skip = whose; CPU_ISSET(core, &all_) == 0 || skip-- > 0;) ++core;
    cpu_set_t one{};
    CPU_SET(core, &one);
    sched_setaffinity(0, sizeof one, &one);
  }

 private:
  cpu_set_t all_{};
};

void UploadIndexed(Client& client, const std::string& name, const std::string& file) {
  client.UploadFiles(name, {testing::PublicData() / file}).value();
  v1::BuildIndexRequest request;
  request.set_name(name);
  client.BuildIndex(request).value();
}

std::vector<v1::PathQuery> QueriesFor(const std::vector<Trip>& trips) {
  std::vector<v1::PathQuery> queries;
  queries.reserve(trips.size());
  for (const Trip& trip : trips)
    queries.push_back(MakeQuery("sea", AtNode(trip.start), AtNode(trip.goal)));
  return queries;
}

ReplyCheck CostCheck(const std::vector<Trip>& trips) {
  return [&trips](size_t index, const v1::PathReply& reply) {
    CheckCost(reply.points().empty() ? -1 : reply.cost(), trips[index]);
  };
}

struct Rival {
  std::string address;
  pid_t process;
};

void RaceUnary(const Rival& server, const Rival& floor, std::vector<Trip> trips,
               Verdicts& verdicts) {
  constexpr double kShort = 50;
  constexpr size_t kCalls = 20'000;
  std::erase_if(trips, [](const Trip& trip) { return trip.cost > kShort; });
  const std::vector<v1::PathQuery> queries = QueriesFor(trips);
  // If the client were the limit, the rates would be alike but these would not.
  std::array<Figure, 2> cpu_micros;
  const auto lap = [&](const Rival& rival, const ReplyCheck& check, Figure& micros) -> Lap {
    return [&, check] {
      const double before = CpuSecondsOf(rival.process);
      const double rate = UnaryRate(rival.address, {queries, kCalls, check});
      micros.rounds.push_back(1e6 * (CpuSecondsOf(rival.process) - before) / kCalls);
      return rate;
    };
  };
  const std::vector<Figure> rates =
      TakeTurns({lap(
                     floor, [](size_t, const v1::PathReply&) {}, cpu_micros[0]),
                 lap(server, CostCheck(trips), cpu_micros[1])},
                kWireRounds);
  absl::PrintF("short unary queries a second: the floor %.0f, Waypost %.0f\n", rates[0].middle(),
               rates[1].middle());
  absl::PrintF("us of the server's CPU for each: the floor %.1f, Waypost %.1f\n",
               cpu_micros[0].middle(), cpu_micros[1].middle());
  verdicts.AtLeast("wire: short unary queries, share of the floor's rate", rates[1] / rates[0],
                   0.7);
}

void RaceStreamed(const std::string& server, const TwoCores& cores, Track& track,
                  const std::vector<Trip>& trips, Verdicts& verdicts) {
  const std::vector<v1::PathQuery> queries = QueriesFor(trips);
  constexpr size_t kRepeats = 20;
  const Lap once = Timed(track.Planner(PlannerKind::kAuto), trips);
  const Lap in_process = [&] {
    cores.MoveTo(TwoCores::kServers);
    double micros = 0;
    for (size_t i = 0; i < kRepeats; ++i) micros += once();
    cores.MoveTo(TwoCores::kClients);
    return 1e6 * kRepeats / micros;
  };
  const WireTraffic traffic{queries, kRepeats * trips.size(), CostCheck(trips)};
  const std::vector<Figure> rates =
      TakeTurns({in_process, [&] { return StreamedRate(server, traffic); }}, kWireRounds);
  absl::PrintF("long paths a second: in process %.0f, streamed %.0f\n", rates[0].middle(),
               rates[1].middle());
  verdicts.AtLeast("wire: streamed long paths, share of the engine's rate", rates[1] / rates[0],
                   0.7);
}

void RaceSdk(Client& client, pid_t server, Verdicts& verdicts) {
  UploadIndexed(client, "mesh", kBenchMesh);
  const Track track({kBenchMesh});
  testing::DetourPeer detour(testing::AsOneTile(*testing::MeshOf(track.graph())));
  const std::vector<MeshTrip> trips = ReadMeshTrips(std::string(kBenchMesh) + ".scen");
  std::vector<v1::PathQuery> queries;
  queries.reserve(trips.size());
  for (const auto& [from, to, shortest] : trips) {
    queries.push_back(MakeQuery("mesh", At(from.x, from.y), At(to.x, to.y)));
  }
  const auto check = [&](size_t index, const v1::PathReply& reply) {
    if (std::abs(reply.cost() / trips[index].shortest - 1) > 0.1)
      throw std::runtime_error("a wrong path");
  };
  const auto cpu_micros = [&](size_t count, const std::function<void()>& work) {
    const double before = CpuSecondsOf(0) + CpuSecondsOf(server);
    work();
    return 1e6 * (CpuSecondsOf(0) + CpuSecondsOf(server) - before) / static_cast<double>(count);
  };
  const WireTraffic traffic{queries, 10 * queries.size(), check};
  const auto ask_detour = [&] {
    for (const MeshTrip& trip : trips) AskDetour(detour, trip).value();
  };
  const std::vector<Figure> micros =
      TakeTurns({[&] { return cpu_micros(trips.size(), ask_detour); },
                 [&] { return cpu_micros(traffic.count, [&] { SdkRate(client, traffic); }); }});
  absl::PrintF("us of CPU per path: Detour %.0f, the SDK and the server together %.1f\n\n",
               micros[0].middle(), micros[1].middle());
  verdicts.AtMost("wire: CPU through the SDK, share of Detour's", micros[1] / micros[0], 0.2);
}

}  // namespace

void RaceOnTheWire(Verdicts& verdicts) {
  const TwoCores cores;
  cores.MoveTo(TwoCores::kServers);
  const testing::ServerProcess server({{"--cache-bytes=0"}});
  testing::Process floor(
      {std::filesystem::read_symlink("/proc/self/exe").replace_filename("waypost-floor")});
  cores.MoveTo(TwoCores::kClients);

  const std::string map = "grids/TheFrozenSea.map";
  ClientOptions options;
  options.address = server.address();
  Client client(options);
  UploadIndexed(client, "sea", map);
  Track track({map});
  const Grid& grid = std::get<Grid>(track.graph());
  RaceUnary({server.address(), server.pid()}, {floor.WaitForLog("listening on "), floor.pid()},
            ReadAllTrips(map + ".scen", grid), verdicts);
  RaceStreamed(server.address(), cores, track, LongestTrips(map + ".scen", grid, 1024), verdicts);
  RaceSdk(client, server.pid(), verdicts);
}

}  // namespace waypost::bench
