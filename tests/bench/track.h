#pragma once

#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "server/engine/engine.h"
#include "server/formats/graph_files.h"
#include "tests/bench/race.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/oracle.h"
#include "tests/support/public_data.h"

namespace waypost::bench {

inline constexpr double kMebibyte = 1 << 20;

inline std::string ReadData(const std::string& name) {
  std::string bytes = testing::ReadFile(testing::PublicData() / name);
  if (bytes.empty()) throw std::runtime_error("the folder that WAYPOST_DATA names lacks " + name);
  return bytes;
}

// One indexed graph in an engine that answers on the calling thread, with its cache off unless
// asked.
class Track {
 public:
  explicit Track(const std::vector<std::string>& names, bool cached = false)
      : engine_(Options(cached)) {
    ready_seconds_ = SecondsFor([&] {
      std::vector<GraphFile> files;
      for (const std::string& name : names) files.push_back({name, ReadData(name)});
      Load(ReadGraphFiles(std::move(files), {}, {}).value());
    });
  }
  explicit Track(const Graph& graph) : engine_(Options(false)) {
    ready_seconds_ = SecondsFor([&] { Load(graph); });
  }
  Track(const Navmesh& navmesh, bool indexed) : engine_(Options(false, indexed)) {
    ready_seconds_ = SecondsFor([&] { Load(navmesh, indexed); });
  }

  Engine& engine() { return engine_; }
  const Graph& graph() const { return *info_.graph; }
  double build_seconds() const { return info_.index.build_seconds; }
  // With the time to read the files.
  double ready_seconds() const { return ready_seconds_; }
  double index_bytes() const { return static_cast<double>(info_.index_bytes); }
  double bytes() const {
    return static_cast<double>(info_.index_bytes +
                               std::visit([](const auto& kind) { return kind.bytes(); }, graph()));
  }
  uint64_t Id(NodeId node) const {
    return std::visit([node](const auto& kind) { return kind.id(node); }, graph());
  }

  PathReply Ask(PathQuery query) {
    absl::StatusOr<PathReply> answer;
    engine_.FindPath(std::move(query), {}, Clock::time_point::max(),
                     [&answer](absl::StatusOr<PathReply> reply) { answer = std::move(reply); });
    return std::move(answer).value();
  }
  PathQuery Query(const Trip& trip, PlannerKind planner) const {
    return testing::Between(Id(trip.start), Id(trip.goal), planner);
  }

  // Gives a wrong cost if another planner answered; for auto, any but the hierarchy.
  Contender Planner(PlannerKind planner, HeuristicKind heuristic = HeuristicKind::kAuto,
                    PathShape shape = PathShape::kTurningPoints) {
    const PlannerKind expected =
        planner == PlannerKind::kAuto ? PlannerKind::kHierarchical : planner;
    return [=, this](const Trip& trip) {
      PathQuery query = Query(trip, planner);
      query.heuristic = heuristic;
      query.shape = shape;
      const PathReply reply = Ask(std::move(query));
      return reply.planner == expected && !reply.points.empty() ? reply.cost : -1;
    };
  }

  // Throws unless each path joins its trip's ends, by legal moves, at the trip's cost.
  void WalkPaths(const testing::Oracle& oracle, PlannerKind planner,
                 const std::vector<Trip>& trips) {
    for (const Trip& trip : trips) {
      const std::vector<PathPoint> points = Ask(Query(trip, planner)).points;
      CheckCost(oracle.Walk(points, PathShape::kTurningPoints).value(), trip);
      if (oracle.NodeOf(points.at(0)) != trip.start || oracle.NodeOf(points.back()) != trip.goal) {
        throw std::runtime_error("a path has the wrong ends");
      }
    }
  }

 private:
  void Load(Graph graph, bool indexed = true) {
    engine_.Put("world", std::move(graph)).value();
    if (const IndexInfo index = engine_.BuildHierarchy("world").value();
        indexed && index.state != IndexState::kReady) {
      throw std::runtime_error("no hierarchy was built: " + index.detail);
    }
    info_ = engine_.Describe("world").value();
  }

  static EngineOptions Options(bool cached, bool indexed = true) {
    EngineOptions options;
    if (!indexed) options.index.budget_bytes = 0;
    if (!cached) options.cache_bytes = 0;
    options.pool.slice = std::chrono::hours(1);
    return options;
  }

  Engine engine_;
  GraphInfo info_;
  double ready_seconds_ = 0;
};

inline std::vector<Trip> ReadAllTrips(const std::string& name, const Grid& grid) {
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
  return all;
}

// Evenly spaced in the scenario file, and so from the shortest to the longest. At most all of them.
inline std::vector<Trip> ReadTrips(const std::string& name, const Grid& grid, size_t count) {
  const std::vector<Trip> all = ReadAllTrips(name, grid);
  count = std::min(count, all.size());
  std::vector<Trip> trips;
  for (size_t i = 0; i < count; ++i) trips.push_back(all.at(i * all.size() / count));
  return trips;
}

inline std::vector<Trip> LongestTrips(const std::string& name, const Grid& grid, size_t count) {
  std::vector<Trip> trips = ReadAllTrips(name, grid);
  std::ranges::sort(trips, std::greater<>(), &Trip::cost);
  trips.resize(std::min(count, trips.size()));
  return trips;
}

}  // namespace waypost::bench
