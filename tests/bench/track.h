#pragma once

#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "server/formats/graph_files.h"
#include "server/runtime/engine.h"
#include "tests/bench/race.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/public_data.h"

namespace waypost::bench {

inline constexpr double kMebibyte = 1 << 20;

inline std::string ReadData(const std::string& name) {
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

  Engine& engine() { return engine_; }
  const Graph& graph() const { return *info_.graph; }
  double build_seconds() const { return info_.index.build_seconds; }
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

  Contender Planner(PlannerKind planner, HeuristicKind heuristic = HeuristicKind::kAuto) {
    return [this, planner, heuristic](const Trip& trip) {
      PathQuery query = Query(trip, planner);
      query.heuristic = heuristic;
      const PathReply reply = Ask(std::move(query));
      return reply.planner == planner && !reply.points.empty() ? reply.cost : -1;
    };
  }

 private:
  static EngineOptions Options() {
    EngineOptions options;
    options.cache_bytes = 0;
    options.pool.slice = std::chrono::hours(1);
    return options;
  }

  Engine engine_;
  GraphInfo info_;
};

// Evenly spaced in the scenario file, and so from the shortest to the longest.
inline std::vector<Trip> ReadTrips(const std::string& name, const Grid& grid, size_t count) {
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
  for (size_t i = 0; i < count; ++i) trips.push_back(all.at(i * all.size() / count));
  return trips;
}

}  // namespace waypost::bench
