#pragma once

// What callers ask of the engine and what it answers. The fields mean what those of the same name
// in proto/waypost/v1 mean. The engine checks every value, so callers only copy them.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "server/graph/agent.h"
#include "server/graph/route.h"
#include "server/graph/types.h"
#include "server/graph/zone.h"
#include "server/index/clusters/cluster_cost.h"
#include "server/search/timed/timing.h"
#include "server/search/tracer.h"

namespace waypost {

enum class PlannerKind : uint8_t {
  kAuto,
  kDijkstra,
  kAStar,
  kJps,
  kHierarchical,
  kLpa,
  kDStarLite,
  kChase,
  kFlowField,
  kAnyAngle,
  kBfs,
  kDfs,
  kIda,
  kSma,
  kHpa,
  kSipp,
  kVehicle,
  kRta,
  kLrta,
  kMts,
};
inline bool IsTimed(PlannerKind planner) {
  return planner == PlannerKind::kSipp || planner == PlannerKind::kVehicle;
}
// Whether it serves only plans.
inline bool KeepsState(PlannerKind planner) {
  return (planner >= PlannerKind::kLpa && planner <= PlannerKind::kFlowField) ||
         planner >= PlannerKind::kRta;
}

enum class HeuristicKind : uint8_t { kAuto, kEuclidean, kOctile, kManhattan, kZero, kLandmarks };
enum class Outcome : uint8_t {
  kFound,
  kPartial,
  kUnreachable,
  kBudgetExhausted,
  kStartOffGraph,
  kGoalOffGraph,
};

// A position, or the caller's id of a node.
using Location = std::variant<Point, uint64_t>;

struct ClusterOptions {
  uint32_t size = 0;
  uint32_t levels = 0;
  ClusterCost cost = ClusterCost::kExact;
  bool leg_by_leg = false;

  ClusterOptions WithDefaults() const {
    return {size == 0 ? 16 : size, levels == 0 ? 2 : levels, cost, leg_by_leg};
  }
};

struct RealTimeOptions {
  uint32_t look_ahead = 0;
  uint32_t escape_region = 0;
};

struct Timetable {
  Location from;
  Location to;
  bool two_way = false;
  Openings openings;
};

struct Timing {
  double departure = 0;
  double speed = 0;
  std::vector<MovingObstacle> obstacles = {};
  std::vector<Timetable> timetables = {};
  std::optional<Vehicle> vehicle = {};

  double pace() const { return speed == 0 ? 1 : speed; }
};

struct PathQuery {
  std::string graph;
  Location start;
  absl::InlinedVector<Location, 1> goals;
  Agent agent;
  PlannerKind planner = PlannerKind::kAuto;
  HeuristicKind heuristic = HeuristicKind::kAuto;
  double weight = 0;
  PathShape shape = PathShape::kTurningPoints;
  double goal_range = 0;
  std::optional<double> snap_distance;
  bool partial = false;
  std::optional<double> max_cost;
  uint64_t max_expansions = 0;
  bool no_cache = false;
  std::vector<Zone> zones;
  std::vector<std::string> open_doors;
  double surface_step = 0;
  double corner_distance = 0;
  bool prefer_connected = false;
  uint64_t min_version = 0;
  uint64_t max_held_nodes = 0;
  std::optional<ClusterOptions> clusters;
  std::shared_ptr<const Timing> timing;
  uint32_t max_traced_nodes = 0;
};

struct Snap {
  uint64_t node = 0;
  Point position;
  double distance = 0;
};

struct SearchStats {
  uint64_t expanded = 0;
  uint64_t search_nanos = 0;
  uint64_t held_nodes = 0;
  uint64_t held_bytes = 0;
  uint64_t clusters_built = 0;
  uint64_t build_nanos = 0;
};

struct PathReply {
  Outcome outcome = Outcome::kUnreachable;
  double cost = 0;
  std::vector<PathPoint> points;
  uint64_t graph_version = 0;
  PlannerKind planner = PlannerKind::kAuto;
  bool cached = false;
  SearchStats stats;
  bool optimal = false;
  double bound = 0;
  std::optional<Snap> start;
  std::optional<Snap> goal;
  uint32_t goal_index = 0;
  std::optional<Outcome> partial_reason;
  bool index_missing = false;
  double remaining_cost = 0;
  std::vector<PathPoint> coarse_points;
  // One for each point of a timed path.
  std::vector<Moment> moments;
  std::optional<double> arrival;
  std::shared_ptr<const SearchTrace> trace;
  double surface_step = 0;
};

struct CostTreeQuery {
  std::string graph;
  Location source;
  Agent agent;
  std::optional<double> max_cost;
  uint64_t max_nodes = 0;
  std::optional<double> snap_distance;
  uint64_t min_version = 0;
};

struct CostTreeNode {
  uint64_t node = 0;
  uint64_t parent = 0;
  double cost = 0;
  Point position;
};

struct CostTreeReply {
  Outcome outcome = Outcome::kFound;
  uint64_t graph_version = 0;
  bool has_positions = false;
  std::vector<CostTreeNode> nodes;
  SearchStats stats;
};

// Its reply is a CostTreeReply whose root is the goal, with each node's next move as its parent.
struct FlowFieldQuery {
  std::string graph;
  Location goal;
  Agent agent;
  std::optional<double> max_cost;
  uint64_t max_nodes = 0;
  std::optional<double> snap_distance;
  uint64_t min_version = 0;
};

struct CostTableQuery {
  std::string graph;
  std::vector<Location> sources;
  std::vector<Location> targets;
  Agent agent;
  std::optional<double> max_cost;
  std::optional<double> snap_distance;
  uint64_t min_version = 0;
};

struct CostTableReply {
  uint64_t graph_version = 0;
  std::vector<std::vector<double>> rows;
  std::vector<uint32_t> sources_off_graph;
  std::vector<uint32_t> targets_off_graph;
  SearchStats stats;
};

}  // namespace waypost
