#include "tests/bench/races.h"
#include "tests/bench/terrain.h"
#include "tests/bench/track.h"
#include "tests/support/worlds.h"

namespace waypost::bench {

namespace {

// A hub with a two-way edge to each other node, like a city's portal.
WaypointGraph MakeStar(uint64_t spokes) {
  WaypointGraphBuilder builder;
  for (uint64_t id = 0; id <= spokes; ++id) testing::Require(builder.AddNode(id, std::nullopt));
  for (uint64_t id = 1; id <= spokes; ++id)
    testing::Require(builder.AddEdge(0, id, {.two_way = true, .cost = 1}));
  return std::move(builder).Build().value();
}

void RaceStars(Verdicts& verdicts) {
  const std::array<WaypointGraph, 2> stars = {MakeStar(20'000), MakeStar(200'000)};
  std::vector<Lap> builds;
  for (const WaypointGraph& star : stars) {
    builds.emplace_back([&] { return Track(star).ready_seconds(); });
  }
  const std::vector<Figure> seconds = TakeTurns(builds);
  absl::PrintF("stars of 20,000 and 200,000 spokes: %.3f s and %.3f s to index\n",
               seconds[0].middle(), seconds[1].middle());
  verdicts.AtMost("ten times the spokes: index time", seconds[1] / seconds[0], 15);
}

}  // namespace

void RaceGrowth(Verdicts& verdicts) {
  RaceStars(verdicts);
  // The second has ten times the cells, and so ten times as much of everything in it.
  const std::array<Grid, 2> grids = {MakeCountry(1024, false), MakeCountry(3240, false)};
  std::array<std::optional<Track>, 2> tracks;
  std::vector<Lap> builds;
  std::vector<Lap> queries;
  for (size_t i = 0; i < grids.size(); ++i) {
    builds.emplace_back([&, i] { return tracks[i].emplace(grids[i]).ready_seconds(); });
  }
  const std::vector<Figure> seconds = TakeTurns(builds);
  for (std::optional<Track>& track : tracks) {
    const std::vector<Trip> trips = RandomTrips(track->graph(), 100, 20);
    track->WalkPaths(testing::Oracle(track->graph(), {}), PlannerKind::kAuto, trips);
    queries.push_back(Warmed(Timed(track->Planner(PlannerKind::kAuto), trips)));
  }
  const std::vector<Figure> micros = TakeTurns(queries);
  for (size_t i = 0; i < grids.size(); ++i) {
    absl::PrintF("country of %d x %d: %.1f MB, %.2f s to index, %.1f us per path\n",
                 grids[i].width(), grids[i].height(), tracks[i]->bytes() / 1e6, seconds[i].middle(),
                 micros[i].middle());
  }
  absl::PrintF("\n");
  verdicts.AtMost("ten times the cells: memory", tracks[1]->bytes() / tracks[0]->bytes(), 15);
  verdicts.AtMost("ten times the cells: index time", seconds[1] / seconds[0], 15);
  verdicts.AtMost("ten times the cells: query time", micros[1] / micros[0], 4);
}

}  // namespace waypost::bench
