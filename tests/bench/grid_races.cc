#include <iostream>
#include <optional>

#include "tests/bench/baseline.h"
#include "tests/bench/gppc_peer.h"
#include "tests/bench/races.h"
#include "tests/bench/terrain.h"
#include "tests/bench/track.h"

namespace waypost::bench {
namespace {

// Slower planners get fewer trips, spread as evenly.
struct Class {
  const char* name;
  PlannerKind planner;
  size_t trips;
  double times_its_peer;
};
constexpr std::array<Class, 3> kClasses{{{"astar", PlannerKind::kAStar, 150, 1.5},
                                         {"jps", PlannerKind::kJps, 1000, 1.2},
                                         {"auto", PlannerKind::kAuto, 4000, 6}}};

// By column, and then by map.
using Results = std::map<std::string, std::vector<Figure>>;

void WeighAgainstPeer(const std::string& map, const Track& track, const GppcPeer& peer,
                      Verdicts& verdicts) {
  absl::PrintF("  index: %.2f s and %.1f MB; its peer's: %.2f s and %.1f MB\n",
               track.ready_seconds(), track.index_bytes() / 1e6, peer.build_seconds(),
               peer.index_bytes() / 1e6);
  verdicts.AtMost(map + ": auto's index over its peer's", track.index_bytes() / peer.index_bytes(),
                  1);
  verdicts.AtMost(map + ": auto's build over its peer's",
                  track.ready_seconds() / peer.build_seconds(), 1);
}

void RaceOnMap(const std::string& map, const Peers& peers, bool only_auto, Results& results,
               Verdicts& verdicts) {
  const std::string file = "grids/" + map + ".map";
  Track track({file});
  const Grid& grid = std::get<Grid>(track.graph());
  const testing::Oracle oracle(track.graph(), {});
  const View view = MakeView(track.graph(), {});
  Baseline baseline(view);
  std::map<std::string, GppcPeer> rivals;
  std::vector<std::string> columns;
  std::vector<Lap> laps;
  const auto enter = [&](const std::string& column, Lap lap) {
    columns.push_back(column);
    laps.push_back(std::move(lap));
  };
  for (const auto& [name, planner, count, target] : kClasses) {
    if (only_auto && planner != PlannerKind::kAuto) continue;
    const std::vector<Trip> trips = ReadTrips(file + ".scen", grid, count);
    const bool slow = planner == PlannerKind::kAStar;
    track.WalkPaths(oracle, planner, trips);
    const Lap lap =
        Timed(track.Planner(planner, slow ? HeuristicKind::kOctile : HeuristicKind::kAuto), trips);
    enter(name, slow ? lap : Warmed(lap));
    if (const auto program = peers.find(name); program != peers.end()) {
      const GppcPeer& peer =
          rivals.try_emplace(name, program->second, testing::PublicData() / file, grid)
              .first->second;
      enter(std::string("peer of ") + name, peer.Timed(trips, !slow));
    }
    if (slow) {
      enter("Boost A*",
            Timed([&](const Trip& trip) { return baseline.AStar(trip.start, trip.goal); }, trips));
    } else if (planner == PlannerKind::kAuto) {
      enter("auto, every cell",
            Warmed(Timed(track.Planner(planner, {}, PathShape::kEveryNode), trips)));
    }
  }
  const std::vector<Figure> micros = TakeTurns(laps);

  absl::PrintF("%s, us per path\n", map);
  for (size_t i = 0; i < columns.size(); ++i) {
    absl::PrintF("  %-18s %10.1f\n", columns[i], micros[i].middle());
    results[columns[i]].push_back(micros[i]);
  }
  if (rivals.contains("auto")) {
    WeighAgainstPeer(map, track, rivals.at("auto"), verdicts);
    verdicts.AtLeast(map + ": auto, times as fast as its peer",
                     results["peer of auto"].back() / results["auto"].back(),
                     map == "den520d" || map == "brc202d" ? 6 : 1);
    verdicts.AtLeast(map + ": the same, giving every cell",
                     results["peer of auto"].back() / results["auto, every cell"].back(), 1);
  } else {
    absl::PrintF("  index: %.2f s and %.1f MB\n", track.ready_seconds(), track.index_bytes() / 1e6);
  }
  if (grid.width() == 1024 && grid.height() == 1024) {
    verdicts.AtMost(map + ": bytes a cell with the index", track.bytes() / grid.node_count(), 32);
  }
  std::cout.flush();
}

void RaceAutoAgainstAStar(const std::string& name, Track& track, const std::vector<Trip>& trips,
                          Verdicts& verdicts) {
  track.WalkPaths(testing::Oracle(track.graph(), {}), PlannerKind::kAuto, trips);
  const std::vector<Figure> micros =
      TakeTurns({Timed(track.Planner(PlannerKind::kAStar, HeuristicKind::kOctile), trips),
                 Timed(track.Planner(PlannerKind::kAuto), trips)});
  absl::PrintF("%s: astar %.0f us, auto %.1f us; the index takes %.1f s and %.0f MB\n\n", name,
               micros[0].middle(), micros[1].middle(), track.ready_seconds(),
               track.index_bytes() / 1e6);
  verdicts.AtLeast(name + ": auto, times as fast as astar", micros[0] / micros[1], 20);
}

}  // namespace

void RaceOnGrids(const std::vector<std::string>& maps, const Peers& peers, bool only_auto,
                 Verdicts& verdicts) {
  Results results;
  for (const std::string& map : maps) RaceOnMap(map, peers, only_auto, results, verdicts);
  std::map<std::string, Figure> means;
  absl::PrintF("Geometric means, us per path\n");
  for (const auto& [column, figures] : results) {
    absl::PrintF("  %-18s %10.1f\n", column, (means[column] = GeometricMean(figures)).middle());
  }
  absl::PrintF("\n");
  if (!only_auto) {
    verdicts.AtLeast("astar, times as fast as Boost A*", means["Boost A*"] / means["astar"], 2);
    verdicts.AtLeast("jps, times as fast as astar", means["astar"] / means["jps"], 25);
    verdicts.AtLeast("auto, times as fast as astar", means["astar"] / means["auto"], 100);
  }
  for (const auto& [name, planner, count, target] : kClasses) {
    if (!peers.contains(name) || !means.contains(name)) continue;
    verdicts.AtLeast(std::string(name) + ", times as fast as its peer",
                     means[std::string("peer of ") + name] / means[name], target);
    if (planner != PlannerKind::kAuto) continue;
    verdicts.AtLeast("the same, giving every cell",
                     means["peer of auto"] / means["auto, every cell"], 2);
  }
}

void RaceOnNoise(Verdicts& verdicts) {
  Track track({"grids/random512-25-0.map"});
  RaceAutoAgainstAStar(
      "random512-25-0", track,
      ReadTrips("grids/random512-25-0.map.scen", std::get<Grid>(track.graph()), 200), verdicts);
}

void RaceCache(Verdicts& /*verdicts*/) {
  const std::string file = "grids/TheFrozenSea.map";
  Track plain({file});
  Track cached({file}, /*cached=*/true);
  const std::vector<Trip> trips = ReadTrips(file + ".scen", std::get<Grid>(plain.graph()), 4000);
  const std::vector<Figure> micros =
      TakeTurns({Warmed(Timed(plain.Planner(PlannerKind::kAuto), trips)),
                 Warmed(Timed(cached.Planner(PlannerKind::kAuto), trips))});
  absl::PrintF("TheFrozenSea: a cache hit takes %.1f us; times as fast as auto: %s\n\n",
               micros[1].middle(), (micros[0] / micros[1]).WithSpread());
}

void RaceHeuristics(Verdicts& /*verdicts*/) {
  constexpr size_t kLongest = 20;
  constexpr std::pair<const char*, HeuristicKind> kHeuristics[] = {
      {"zero", HeuristicKind::kZero},
      {"euclidean", HeuristicKind::kEuclidean},
      {"octile", HeuristicKind::kOctile},
      {"manhattan", HeuristicKind::kManhattan},
      {"landmarks", HeuristicKind::kLandmarks}};
  for (const std::string map : {"brc202d", "TheFrozenSea", "8room_000"}) {
    Track track({"grids/" + map + ".map"});
    track.engine().BuildLandmarks("world").value();
    const std::vector<Trip> trips =
        LongestTrips("grids/" + map + ".map.scen", std::get<Grid>(track.graph()), kLongest);
    absl::PrintF("%s, the %d longest paths\n", map, kLongest);
    for (const auto& [name, heuristic] : kHeuristics) {
      std::vector<Lap> laps;
      for (const PlannerKind planner : {PlannerKind::kAStar, PlannerKind::kJps}) {
        laps.push_back(Timed(trips.size(), [&, planner, chosen = heuristic] {
          for (const Trip& trip : trips) {
            PathQuery query = track.Query(trip, planner);
            query.heuristic = chosen;
            // Manhattan distance overestimates, and the reply says by how much.
            const PathReply reply = track.Ask(std::move(query));
            CheckCost(std::clamp(trip.cost, reply.cost / reply.bound, reply.cost), trip);
          }
        }));
      }
      const std::vector<Figure> micros = TakeTurns(laps);
      absl::PrintF("  %-10s astar %8.0f us, jps %7.1f us, times as fast: %s\n", name,
                   micros[0].middle(), micros[1].middle(), (micros[0] / micros[1]).WithSpread());
    }
  }
  absl::PrintF("\n");
}

}  // namespace waypost::bench
