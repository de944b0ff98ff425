#include <cmath>
#include <iostream>

#include "tests/bench/baseline.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/worlds.h"

namespace waypost::bench {
namespace {

constexpr size_t kTrips = 200;

}  // namespace

void RaceOnGrids(const std::vector<std::string>& maps, Verdicts& verdicts) {
  absl::PrintF("%-16s %10s %10s %10s %13s %9s %11s\n", "us per path", "Boost A*", "astar", "jps",
               "hierarchical", "build, s", "bytes/cell");
  std::vector<double> means(4, 1);
  for (const std::string& map : maps) {
    Track track({"grids/" + map + ".map"});
    const Grid& grid = std::get<Grid>(track.graph());
    const View view = MakeView(track.graph(), {});
    Baseline baseline(view);
    const std::vector<double> micros =
        Race({[&](const Trip& trip) { return baseline.AStar(trip.start, trip.goal); },
              track.Planner(PlannerKind::kAStar, HeuristicKind::kOctile),
              track.Planner(PlannerKind::kJps), track.Planner(PlannerKind::kHierarchical)},
             ReadTrips("grids/" + map + ".map.scen", grid, kTrips));
    const double bytes_per_cell = track.bytes() / grid.node_count();
    absl::PrintF("%-16s %10.0f %10.0f %10.1f %13.1f %9.2f %11.1f\n", map, micros[0], micros[1],
                 micros[2], micros[3], track.build_seconds(), bytes_per_cell);
    std::cout.flush();
    for (size_t i = 0; i < means.size(); ++i) {
      means[i] *= std::pow(micros[i], 1 / static_cast<double>(maps.size()));
    }
    if (grid.width() == 1024 && grid.height() == 1024) {
      verdicts.AtMost("bytes a cell with the index, " + map, bytes_per_cell, 32);
    }
  }
  absl::PrintF("%-16s %10.0f %10.0f %10.1f %13.1f\n\n", "geometric mean", means[0], means[1],
               means[2], means[3]);
  verdicts.AtLeast("astar, times as fast as Boost A*", means[0] / means[1], 2);
  verdicts.AtLeast("jps, times as fast as astar", means[1] / means[2], 25);
  verdicts.AtLeast("hierarchical, times as fast as astar", means[1] / means[3], 100);
}

void RaceOnRoads(Verdicts& verdicts) {
  Track track({"graphs/USA-road-d.NY.gr.gz", "graphs/USA-road-d.NY.co.gz"});
  const NodeId nodes = std::get<WaypointGraph>(track.graph()).node_count();
  const View view = MakeView(track.graph(), {});
  Baseline baseline(view);
  testing::Dice dice(1);
  std::vector<Trip> trips(kTrips);
  for (Trip& trip : trips) {
    trip = {dice.Node(nodes), dice.Node(nodes)};
    trip.cost = baseline.Dijkstra(trip.start, trip.goal);
  }
  const std::vector<double> micros =
      Race({[&](const Trip& trip) { return baseline.Dijkstra(trip.start, trip.goal); },
            track.Planner(PlannerKind::kDijkstra), track.Planner(PlannerKind::kAStar),
            track.Planner(PlannerKind::kHierarchical)},
           trips);
  absl::PrintF("%-16s %14s %10s %10s %13s %9s %7s\n", "us per path", "Boost Dijkstra", "dijkstra",
               "astar", "hierarchical", "build, s", "MiB");
  absl::PrintF("%-16s %14.0f %10.0f %10.0f %13.1f %9.2f %7.1f\n\n", "New York roads", micros[0],
               micros[1], micros[2], micros[3], track.build_seconds(), track.bytes() / kMebibyte);
  verdicts.AtLeast("roads: hierarchical, times as fast as Boost Dijkstra", micros[0] / micros[3],
                   150);
}

}  // namespace waypost::bench
