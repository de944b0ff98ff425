#include <array>

#include "server/planners/query_graph.h"
#include "server/search/real_time/minimin.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/blocking_plans.h"
#include "tests/support/worlds.h"

namespace waypost::bench {
namespace {

void RaceClustersOn(const std::string& map, Verdicts& verdicts) {
  Track track({"grids/" + map + ".map"});
  const Grid& grid = std::get<Grid>(track.graph());
  std::vector<Trip> trips = ReadTrips("grids/" + map + ".map.scen", grid, 150);
  // Some files have ends on blocked cells, or lengths for other rules.
  for (Trip& trip : trips) trip.cost = track.Ask(track.Query(trip, PlannerKind::kAuto)).cost;
  std::erase_if(trips, [](const Trip& trip) { return trip.cost <= 0; });
  double build_seconds = 0;
  const auto excess = [&](PathShape shape, ClusterCost cost) {
    double sum = 0;
    for (const Trip& trip : trips) {
      PathQuery query = track.Query(trip, PlannerKind::kHpa);
      query.shape = shape;
      query.clusters = {.cost = cost};
      const PathReply reply = track.Ask(std::move(query));
      if (reply.outcome != Outcome::kFound) throw std::runtime_error("hpa missed a path on " + map);
      sum += reply.cost / trip.cost - 1;
      build_seconds += 1e-9 * static_cast<double>(reply.stats.build_nanos);
    }
    return 100 * sum / static_cast<double>(trips.size());
  };
  const double plain = excess(PathShape::kTurningPoints, ClusterCost::kExact);
  const double smoothed = excess(PathShape::kSmoothed, ClusterCost::kExact);
  const std::vector<Figure> micros = TakeTurns(
      {Timed(track.Planner(PlannerKind::kAStar), trips),
       Timed(trips.size(), [&] { excess(PathShape::kTurningPoints, ClusterCost::kExact); })});
  absl::PrintF("%-16s %9.0f %8.0f %7.1f %8.2f %9.2f", map, micros[0].middle(), micros[1].middle(),
               (micros[0] / micros[1]).middle(), build_seconds, smoothed);
  for (const ClusterCost cost : {ClusterCost::kExact, ClusterCost::kMinimum, ClusterCost::kMaximum,
                                 ClusterCost::kAverageMinimum}) {
    absl::PrintF(" %8.2f", excess(PathShape::kTurningPoints, cost));
  }
  absl::PrintF("\n");
  verdicts.AtMost(map + ": hpa's mean excess, %", plain, 1);
  if (std::min(grid.width(), grid.height()) >= 768) {
    verdicts.AtLeast(map + ": hpa, times as fast as astar", micros[0] / micros[1], 10);
  }
}

void CountLookAhead() {
  constexpr uint32_t kDepth = 10;
  Track track({"grids/den520d.map"});
  const View view = MakeView(track.graph(), {});
  const std::vector<Trip> trips =
      ReadTrips("grids/den520d.map.scen", std::get<Grid>(track.graph()), 200);
  std::array<uint64_t, 3> expanded{};
  for (const Trip& trip : trips) {
    const EndPoints ends = LocateEnds(view, track.Query(trip, PlannerKind::kAuto));
    const auto graph = MakeQueryGraph(view, ends);
    std::array<double, 3> values{};
    for (size_t i = 0; i < values.size(); ++i) {
      Minimin minimin(*graph, {.prunes = i > 0, .orders = i > 1});
      values[i] = minimin.Value(trip.start, kDepth);
      expanded[i] += minimin.expanded();
      if (std::abs(values[i] - values[0]) > 1e-9)
        throw std::runtime_error("pruning changed a value");
    }
  }
  absl::PrintF(
      "Minimin at depth %d expands %d nodes; %d with alpha pruning; %d with ordering too\n", kDepth,
      expanded[0] / trips.size(), expanded[1] / trips.size(), expanded[2] / trips.size());
}

// The first trip into a cup 60 deep and 19 wide, which opens away from the goal.
size_t MovesOutOfDeadEnd(PlannerKind planner, RealTimeOptions options) {
  std::vector<std::string> rows(25, std::string(66, '.'));
  for (size_t y = 2; y <= 22; ++y) rows[y][62] = '#';
  for (size_t x = 2; x <= 62; ++x) rows[2][x] = rows[22][x] = '#';
  Engine engine(EngineOptions{});
  engine.Put("world", testing::DrawGrid(rows)).value();
  PlanSpec spec = testing::PlanBetween(Point{0, 12}, Point{64, 12}, planner);
  spec.shape = PathShape::kEveryNode;
  spec.real_time = options;
  testing::BlockingPlans plans(engine);
  plans.Send(1, spec);
  for (size_t moves = 0;;) {
    const PathReply leg = plans.Settle().at(0).result.value();
    moves += leg.points.size() - 1;
    if (leg.outcome == Outcome::kFound) return moves;
    plans.Send(1, PlanCommand::Move{leg.points.at(leg.points.size() - 1).position});
  }
}

}  // namespace

void RaceClusters(Verdicts& verdicts) {
  absl::PrintF("%-16s %9s %8s %7s %8s %9s %8s %8s %8s %8s\n", "clusters", "astar us", "hpa us",
               "times", "build s", "smooth %", "exact %", "min %", "max %", "avg %");
  for (const char* map : {"arena", "den312d", "den520d", "brc202d", "battleground", "orz900d",
                          "AcrosstheCape", "TheFrozenSea", "Berlin_0_1024", "scene_mp_2p_01"}) {
    RaceClustersOn(map, verdicts);
  }
  absl::PrintF("\n");
}

void RaceRealTime(Verdicts& verdicts) {
  CountLookAhead();
  const size_t plain = MovesOutOfDeadEnd(PlannerKind::kLrta, {});
  const size_t escaping = MovesOutOfDeadEnd(PlannerKind::kLrta, {.escape_region = 100});
  absl::PrintF(
      "Moves out of a dead end: lrta %d, looking 10 ahead %d, escaping by 100 %d; rta %d\n\n",
      plain, MovesOutOfDeadEnd(PlannerKind::kLrta, {.look_ahead = 10}), escaping,
      MovesOutOfDeadEnd(PlannerKind::kRta, {}));
  verdicts.AtMost("dead end: moves with the escape, over plain lrta's",
                  static_cast<double>(escaping) / static_cast<double>(plain), 0.2);
}

}  // namespace waypost::bench
