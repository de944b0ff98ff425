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

void RaceCountries(bool varied, int side, int larger_side, Verdicts& verdicts) {
  const std::array<Grid, 2> grids = {MakeCountry(side, varied), MakeCountry(larger_side, varied)};
  const std::vector<Figure> seconds = TakeTurns({[&] { return Track(grids[0]).ready_seconds(); },
                                                 [&] { return Track(grids[1]).ready_seconds(); }},
                                                varied ? 3 : 5);
  const std::string costs = varied ? "varied cost" : "one cost";
  absl::PrintF("countries of %s, %d and %d a side: %.2f s and %.2f s to index\n", costs, side,
               larger_side, seconds[0].middle(), seconds[1].middle());
  verdicts.AtMost("ten times the cells of " + costs + ": index time", seconds[1] / seconds[0], 15);
}

}  // namespace

void RaceBuilds(Verdicts& verdicts) {
  RaceStars(verdicts);
  RaceCountries(/*varied=*/true, 512, 1620, verdicts);
  RaceCountries(/*varied=*/false, 1024, 3240, verdicts);
}

void RaceGrowth(Verdicts& verdicts) {
  // The second has ten times the cells, and so ten times as much of everything in it.
  std::array<Track, 2> tracks = {Track(MakeCountry(1024, false)), Track(MakeCountry(3240, false))};
  std::vector<Lap> queries;
  for (Track& track : tracks) {
    const std::vector<Trip> trips = RandomTrips(track.graph(), 100, 20);
    track.WalkPaths(testing::Oracle(track.graph(), {}), PlannerKind::kAuto, trips);
    queries.push_back(Warmed(Timed(track.Planner(PlannerKind::kAuto), trips)));
  }
  const std::vector<Figure> micros = TakeTurns(queries);
  for (size_t i = 0; i < tracks.size(); ++i) {
    absl::PrintF("country %d a side: %.1f MB, %.1f us per path\n",
                 std::get<Grid>(tracks[i].graph()).width(), tracks[i].bytes() / 1e6,
                 micros[i].middle());
  }
  absl::PrintF("\n");
  verdicts.AtMost("ten times the cells: memory", tracks[1].bytes() / tracks[0].bytes(), 15);
  verdicts.AtMost("ten times the cells: query time", micros[1] / micros[0], 4);
}

}  // namespace waypost::bench
