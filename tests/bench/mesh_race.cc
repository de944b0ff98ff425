#include <algorithm>
#include <optional>

#include "tests/bench/mesh_trips.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/navmesh/detour_peer.h"
#include "tests/support/navmesh/mesh_of.h"

namespace waypost::bench {
namespace {

// Gives nothing for a path that stops short.
using MeshContender = std::function<std::optional<double>(const MeshTrip&)>;

struct Excess {
  double mean_percent = 0;
  double worst_percent = 0;
  int unfinished = 0;
};

Excess RunTrips(const MeshContender& contender, const std::vector<MeshTrip>& trips) {
  Excess excess;
  for (const MeshTrip& trip : trips) {
    const std::optional<double> length = contender(trip);
    if (!length) {
      ++excess.unfinished;
      continue;
    }
    const double percent = 100 * (*length / trip.shortest - 1);
    if (percent < -0.01) throw std::runtime_error("a path is shorter than the shortest");
    excess.mean_percent += percent / static_cast<double>(trips.size());
    excess.worst_percent = std::max(excess.worst_percent, percent);
  }
  return excess;
}

// From end to end, so a path that misses either is the longer for it.
double LengthThrough(const std::vector<PathPoint>& points, const MeshTrip& trip) {
  double length = 0;
  Point at = trip.start;
  for (const PathPoint& point : points)
    length += Distance(std::exchange(at, point.position), point.position);
  return length + Distance(at, trip.goal);
}

MeshContender Planner(Track& track, PlannerKind planner) {
  return [&track, planner](const MeshTrip& trip) {
    const PathReply reply = track.Ask(testing::Between(trip.start, trip.goal, planner));
    const bool found = reply.outcome == Outcome::kFound && !reply.points.empty();
    return found ? std::optional(LengthThrough(reply.points, trip)) : std::nullopt;
  };
}

}  // namespace

void RaceOnNavmesh(Verdicts& verdicts) {
  Track track({kBenchMesh});
  Track indexed({kBenchMesh});
  const IndexInfo any_angle = indexed.engine().BuildAnyAngle("world").value();
  const std::vector<MeshTrip> trips = ReadMeshTrips(std::string(kBenchMesh) + ".scen");
  testing::DetourPeer detour(testing::AsOneTile(*testing::MeshOf(track.graph())));
  const std::vector<std::pair<const char*, MeshContender>> contenders{
      {"Detour", [&](const MeshTrip& trip) { return AskDetour(detour, trip); }},
      {"auto", Planner(track, PlannerKind::kAuto)},
      {"astar", Planner(track, PlannerKind::kAStar)},
      {"any-angle", Planner(track, PlannerKind::kAnyAngle)},
      {"with its index", Planner(indexed, PlannerKind::kAnyAngle)}};
  std::vector<Excess> excess(contenders.size());
  std::vector<Lap> laps;
  laps.reserve(contenders.size());
  for (size_t who = 0; who < contenders.size(); ++who) {
    laps.push_back(
        Timed(trips.size(), [&, who] { excess[who] = RunTrips(contenders[who].second, trips); }));
  }
  const std::vector<Figure> micros = TakeTurns(laps);

  absl::PrintF("%-16s %11s %11s %14s %15s\n", "navmesh", "us per path", "unfinished",
               "mean excess, %", "worst excess, %");
  for (size_t who = 0; who < contenders.size(); ++who) {
    absl::PrintF("%-16s %11.1f %11d %14.2f %15.1f\n", contenders[who].first, micros[who].middle(),
                 excess[who].unfinished, excess[who].mean_percent, excess[who].worst_percent);
  }
  absl::PrintF("The index took %.2f s, and %.1f MiB with the mesh.\n", track.build_seconds(),
               track.bytes() / kMebibyte);
  absl::PrintF("That of any-angle took %.2f s and %.1f MiB.\n\n", any_angle.build_seconds,
               static_cast<double>(any_angle.bytes) / kMebibyte);
  verdicts.AtMost("navmesh: any-angle, times Detour's time", micros[3] / micros[0], 2.5);
  verdicts.AtLeast("navmesh: indexed any-angle, times as fast as Detour", micros[0] / micros[4],
                   10);
  for (const Excess& exact : {excess[3], excess[4]}) {
    // The scenario file rounds its lengths.
    if (exact.unfinished > 0 || exact.worst_percent > 1e-3)
      throw std::runtime_error("any-angle missed a length");
  }
  verdicts.AtLeast("navmesh: auto, times as fast as Detour", micros[0] / micros[1], 10);
  verdicts.AtMost("navmesh: paths that auto left unfinished", excess[1].unfinished, 0);
  verdicts.AtMost("navmesh: mean excess of auto over Detour's",
                  excess[1].mean_percent / excess[0].mean_percent, 1);
  verdicts.AtMost("navmesh: worst excess of auto over Detour's",
                  excess[1].worst_percent / excess[0].worst_percent, 1);
}

}  // namespace waypost::bench
