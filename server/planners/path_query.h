#pragma once

// What callers ask of the engine and what it answers. The fields mean what those of the same name
// in proto/waypost/v1 mean. The engine checks every value, so callers only copy them.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "server/graph/route.h"
#include "server/graph/types.h"
#include "server/graph/waypoint/node_names.h"
#include "server/planners/path_options.h"
#include "server/search/timed/timing.h"
#include "server/search/tracer.h"

namespace waypost {

enum class Outcome : uint8_t {
  kFound,
  kPartial,
  kUnreachable,
  kBudgetExhausted,
  kStartOffGraph,
  kGoalOffGraph,
};

struct PathQuery : PathOptions {
  std::string graph;
  Location start;
  absl::InlinedVector<Location, 1> goals;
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
  // Of all the graph's nodes, or null.
  std::shared_ptr<const NodeNames> names;
};

}  // namespace waypost
