#include "tests/bench/grid_edits.h"
#include "tests/bench/process_usage.h"
#include "tests/bench/races.h"
#include "tests/bench/terrain.h"

namespace waypost::bench {
namespace {

void RaceOnCosts(const std::string& name, const Grid& grid, Verdicts& verdicts) {
  const double cpu_before = CpuSecondsOf(getpid());
  Track track(grid);
  const double cpu_seconds = CpuSecondsOf(getpid()) - cpu_before;
  const std::vector<Trip> trips = RandomTrips(track.graph(), 10, 5);
  track.WalkPaths(testing::Oracle(track.graph(), {}), PlannerKind::kAuto, trips);
  const Lap astar = Timed(track.Planner(PlannerKind::kAStar, HeuristicKind::kOctile), trips);
  const std::vector<Figure> still =
      TakeTurns({astar, Timed(track.Planner(PlannerKind::kAuto), trips)}, 3);

  const std::jthread editor = KeepEditing(track, "world", 0.5);
  const std::vector<Figure> edited =
      TakeTurns({[&] { return TimePasses(track, "world", trips, PlannerKind::kAStar); },
                 [&] { return TimePasses(track, "world", trips, PlannerKind::kAuto); }},
                3);
  CompareWith(PlannerKind::kAStar, track, "world", trips);
  absl::PrintF(
      "%s: astar %.0f us, auto %.0f us, under edits %.0f us; the index takes %.1f s and %.0f "
      "MB\n\n",
      name, still[0].middle(), still[1].middle(), edited[1].middle(), track.ready_seconds(),
      track.index_bytes() / 1e6);
  verdicts.AtMost(name + ": bytes a cell with the index", track.bytes() / grid.node_count(), 128);
  verdicts.AtMost(name + ": CPU seconds to index", cpu_seconds, 8);
  verdicts.AtLeast(name + ": auto, times as fast as astar", still[0] / still[1], 50);
  verdicts.AtLeast(name + ": the same under ten edits a second", edited[0] / edited[1], 50);
}

}  // namespace

void RaceOnTerrain(Verdicts& verdicts) {
  RaceOnCosts("varied terrain", MakeCountry(1024, /*varied_costs=*/true), verdicts);
  RaceOnCosts("broad bands", MakeBands(1024), verdicts);
}

}  // namespace waypost::bench
