// Races the planners against each other and Boost.Graph on public maps, and holds the ratios
// against their targets. docs/performance.md has the method and the figures.
//
//   WAYPOST_DATA=FOLDER waypost-bench [MAP...]

#include <cmath>
#include <iostream>
#include <sstream>
#include <string>
#include <vector>

#include "absl/strings/str_format.h"
#include "server/formats/graph_files.h"
#include "server/runtime/engine.h"
#include "tests/bench/baseline.h"
#include "tests/bench/race.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/public_data.h"
#include "tests/support/worlds.h"

namespace waypost::bench {
namespace {

constexpr size_t kTrips = 200;
constexpr double kMebibyte = 1 << 20;

std::string ReadData(const std::string& name) {
  std::string bytes = testing::ReadFile(testing::PublicData() / name);
  if (bytes.empty()) throw std::runtime_error("the folder that WAYPOST_DATA names lacks " + name);
  return bytes;
}

// One indexed graph in an engine that answers on the calling thread, with its cache off.
class Track {
 public:
  explicit Track(const std::vector<std::string>& names) : engine_(Options()) {
    std::vector<GraphFile> files;
    for (const std::string& name : names) files.push_back({name, ReadData(name)});
    engine_.Put("world", ReadGraphFiles(std::move(files), {}, {}).value()).value();
    if (engine_.BuildHierarchy("world").value().state != IndexState::kReady) {
      throw std::runtime_error("no hierarchy was built for " + names[0]);
    }
    info_ = engine_.Describe("world").value();
  }

  const Graph& graph() const { return *info_.graph; }
  double build_seconds() const { return info_.index.build_seconds; }
  double bytes() const {
    return static_cast<double>(info_.index_bytes +
                               std::visit([](const auto& kind) { return kind.bytes(); }, graph()));
  }

  Contender Planner(PlannerKind planner, HeuristicKind heuristic = HeuristicKind::kAuto) {
    return [this, planner, heuristic](const Trip& trip) {
      PathQuery query = testing::Between(Id(trip.start), Id(trip.goal), planner);
      query.heuristic = heuristic;
      double cost = -1;
      engine_.FindPath(std::move(query), {}, Clock::time_point::max(),
                       [&cost, planner](const absl::StatusOr<PathReply>& reply) {
                         if (reply.ok() && reply->planner == planner && !reply->points.empty()) {
                           cost = reply->cost;
                         }
                       });
      return cost;
    };
  }

 private:
  static EngineOptions Options() {
    EngineOptions options;
    options.cache_bytes = 0;
    options.pool.slice = std::chrono::hours(1);
    return options;
  }
  uint64_t Id(NodeId node) const {
    return std::visit([node](const auto& kind) { return kind.id(node); }, graph());
  }

  Engine engine_;
  GraphInfo info_;
};

// Evenly spaced in the scenario file, and so from the shortest to the longest.
std::vector<Trip> ReadTrips(const std::string& name, const Grid& grid) {
  std::istringstream lines(ReadData(name));
  std::string word;
  lines >> word >> word;
  std::vector<Trip> all;
  Cell from;
  Cell to;
  for (double cost = 0;
       lines >> word >> word >> word >> word >> from.x >> from.y >> to.x >> to.y >> cost;) {
    all.push_back({grid.node(from), grid.node(to), cost});
  }
  std::vector<Trip> trips;
  for (size_t i = 0; i < kTrips; ++i) trips.push_back(all.at(i * all.size() / kTrips));
  return trips;
}

// Prints each figure beside its target, and remembers a miss.
class Verdicts {
 public:
  void AtLeast(const std::string& what, double value, double target) {
    Print(what, value, "at least", target, value >= target);
  }
  void AtMost(const std::string& what, double value, double target) {
    Print(what, value, "at most", target, value <= target);
  }
  bool all_met() const { return all_met_; }
  std::string text() const { return text_; }

 private:
  void Print(const std::string& what, double value, const char* side, double target, bool met) {
    absl::StrAppendFormat(&text_, "%-52s %8.1f  %s %-4g %s\n", what, value, side, target,
                          met ? "met" : "MISSED");
    all_met_ = all_met_ && met;
  }

  std::string text_;
  bool all_met_ = true;
};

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
             ReadTrips("grids/" + map + ".map.scen", grid));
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

bool MeetsTargets(std::vector<std::string> maps) {
  if (maps.empty()) {
    maps = {"den520d",       "brc202d",     "orz900d",   "AcrosstheCape",  "TheFrozenSea",
            "Berlin_0_1024", "maze512-8-0", "8room_000", "scene_mp_2p_01", "roads"};
  }
  const bool roads = std::erase(maps, "roads") != 0;
  Verdicts verdicts;
  if (!maps.empty()) RaceOnGrids(maps, verdicts);
  if (roads) RaceOnRoads(verdicts);
  absl::PrintF("%s", verdicts.text());
  return verdicts.all_met();
}

}  // namespace
}  // namespace waypost::bench

int main(int argc, char** argv) {
  try {
    return waypost::bench::MeetsTargets({argv + 1, argv + argc}) ? 0 : 1;
  } catch (const std::exception& error) {
    std::cerr << "waypost-bench: " << error.what() << '\n';
    return 1;
  }
}
