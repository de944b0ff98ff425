#include "tests/bench/baseline.h"
#include "tests/bench/races.h"
#include "tests/bench/terrain.h"
#include "tests/bench/track.h"

namespace waypost::bench {

void RaceOnRoads(Verdicts& verdicts) {
  Track track({"graphs/USA-road-d.NY.gr.gz", "graphs/USA-road-d.NY.co.gz"});
  const View view = MakeView(track.graph(), {});
  Baseline baseline(view);
  // Too many for their part of the index to stay in the processor's cache. The slow contenders take
  // the first tenth.
  const std::vector<Trip> all = RandomTrips(track.graph(), 500, 4);
  const std::vector<Trip> trips(all.begin(), all.begin() + 200);
  track.WalkPaths(testing::Oracle(track.graph(), {}), PlannerKind::kAuto, all);
  const std::vector<Figure> micros = TakeTurns(
      {Timed([&](const Trip& trip) { return baseline.Dijkstra(trip.start, trip.goal); }, trips),
       Timed(track.Planner(PlannerKind::kDijkstra), trips),
       Timed(track.Planner(PlannerKind::kAStar), trips),
       Warmed(Timed(track.Planner(PlannerKind::kAuto), all))});
  absl::PrintF("%-16s %14s %10s %10s %8s %9s %7s\n", "us per path", "Boost Dijkstra", "dijkstra",
               "astar", "auto", "build, s", "MiB");
  absl::PrintF("%-16s %14.0f %10.0f %10.0f %8.1f %9.2f %7.1f\n\n", "New York roads",
               micros[0].middle(), micros[1].middle(), micros[2].middle(), micros[3].middle(),
               track.build_seconds(), track.bytes() / kMebibyte);
  verdicts.AtMost("roads: dijkstra, times Boost's time", micros[1] / micros[0], 1);
  verdicts.AtLeast("roads: auto, times as fast as Boost Dijkstra", micros[0] / micros[3], 400);
}

}  // namespace waypost::bench
