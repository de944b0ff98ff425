#include "server/runtime/query_check.h"

#include <span>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/limits.h"
#include "server/runtime/toolbox/toolbox_check.h"

namespace waypost {
namespace {

constexpr double kMaxWeight = 1000;

// The message is to follow the name of the location's field.
absl::Status CheckLocation(const Location& location, const Snapshot& snapshot) {
  if (const auto* position = std::get_if<Point>(&location)) {
    RETURN_IF_ERROR(CheckPoint(".position", *position));
    return NeedsPositions(".position", snapshot);
  }
  const uint64_t id = std::get<uint64_t>(location);
  if (std::visit([id](const auto& graph) { return graph.Find(id); }, snapshot.graph()) != kNoNode) {
    return absl::OkStatus();
  }
  return absl::NotFoundError(
      absl::StrCat(".node is ", id, ", but \"", snapshot.name(), "\" has no such node"));
}

absl::Status CheckLocations(const char* field, std::span<const Location> locations,
                            const Snapshot& snapshot) {
  if (locations.empty()) {
    return absl::InvalidArgumentError(absl::StrCat(field, " is empty; give at least one place"));
  }
  for (size_t i = 0; i < locations.size(); ++i) {
    if (const absl::Status status = CheckLocation(locations[i], snapshot); !status.ok()) {
      return {status.code(), absl::StrCat(field, "[", i, "]", status.message())};
    }
  }
  return absl::OkStatus();
}

template <typename Query>
absl::Status CheckCommonFields(const Query& query, const Snapshot& snapshot) {
  RETURN_IF_ERROR(CheckAgent(query.agent, snapshot.graph()));
  RETURN_IF_ERROR(CheckRange("snap_distance", query.snap_distance.value_or(0), 0, kMaxMagnitude));
  return CheckCost("max_cost", query.max_cost.value_or(0));
}

absl::Status CheckMeshOptions(const PathQuery& query, const Snapshot& snapshot) {
  RETURN_IF_ERROR(CheckRange("surface_step", query.surface_step, 0, kMaxMagnitude));
  RETURN_IF_ERROR(CheckRange("corner_distance", query.corner_distance, 0, kMaxMagnitude));
  for (const auto& [field, set] : {std::pair{"surface_step", query.surface_step > 0},
                                   {"corner_distance", query.corner_distance > 0},
                                   {"prefer_connected", query.prefer_connected}}) {
    if (!set || TraitsOf(snapshot.graph()).continuous) continue;
    return absl::FailedPreconditionError(
        absl::StrCat(field, " needs a navmesh, and \"", snapshot.name(), "\" is none"));
  }
  return absl::OkStatus();
}

absl::Status CheckHeuristic(const PathQuery& query, const Snapshot& snapshot) {
  if (query.heuristic == HeuristicKind::kAuto) return absl::OkStatus();
  if (query.planner == PlannerKind::kDijkstra || query.planner == PlannerKind::kAnyAngle ||
      query.planner == PlannerKind::kHierarchical) {
    return absl::FailedPreconditionError(
        "heuristic is set, but this planner uses none; choose astar or jps, or leave it out");
  }
  if (TraitsOf(snapshot.graph()).continuous && query.heuristic != HeuristicKind::kZero &&
      query.heuristic != HeuristicKind::kEuclidean) {
    return absl::FailedPreconditionError("on a navmesh the heuristic is euclidean or zero");
  }
  if (query.heuristic == HeuristicKind::kZero || query.heuristic == HeuristicKind::kLandmarks) {
    return absl::OkStatus();
  }
  return NeedsPositions("a heuristic other than zero and landmarks", snapshot);
}

}  // namespace

absl::Status NeedsPositions(const char* field, const Snapshot& snapshot) {
  if (snapshot.has_positions()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat(field, " needs a graph with positions, and \"", snapshot.name(), "\" has none"));
}

absl::Status CheckLocation(const char* field, const Location& location, const Snapshot& snapshot) {
  const absl::Status status = CheckLocation(location, snapshot);
  return status.ok() ? status : absl::Status(status.code(), absl::StrCat(field, status.message()));
}

absl::Status CheckQuery(const PathQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits) {
  if (KeepsState(query.planner)) {
    return absl::FailedPreconditionError(
        "this planner keeps its state between moves, so it serves only plans, as in \"waypost "
        "walk\"; for one query choose auto");
  }
  RETURN_IF_ERROR(CheckLocation("start", query.start, snapshot));
  RETURN_IF_ERROR(CheckCount("goals", query.goals.size(), limits.max_goals, "--max-goals"));
  RETURN_IF_ERROR(CheckLocations("goals", query.goals, snapshot));
  RETURN_IF_ERROR(CheckCommonFields(query, snapshot));
  if (query.weight != 0) RETURN_IF_ERROR(CheckRange("weight", query.weight, 1, kMaxWeight));
  RETURN_IF_ERROR(CheckRange("goal_range", query.goal_range, 0, kMaxMagnitude));
  if (query.goal_range > 0) RETURN_IF_ERROR(NeedsPositions("goal_range", snapshot));
  if (query.partial) RETURN_IF_ERROR(NeedsPositions("partial", snapshot));
  RETURN_IF_ERROR(CheckCount("nodes of max_traced_nodes", query.max_traced_nodes,
                             limits.max_tree_nodes, "--max-tree-nodes"));
  RETURN_IF_ERROR(CheckMeshOptions(query, snapshot));
  RETURN_IF_ERROR(CheckToolboxFields(query, snapshot, limits));
  return CheckHeuristic(query, snapshot);
}

absl::Status CheckQuery(const CostTreeQuery& query, const Snapshot& snapshot,
                        const QueryLimits& /*limits*/) {
  RETURN_IF_ERROR(CheckLocation("source", query.source, snapshot));
  return CheckCommonFields(query, snapshot);
}

absl::Status CheckQuery(const FlowFieldQuery& query, const Snapshot& snapshot,
                        const QueryLimits& /*limits*/) {
  RETURN_IF_ERROR(CheckLocation("goal", query.goal, snapshot));
  return CheckCommonFields(query, snapshot);
}

absl::Status CheckQuery(const CostTableQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits) {
  RETURN_IF_ERROR(CheckCount("table cells", query.sources.size() * query.targets.size(),
                             limits.max_table_cells, "--max-table-cells"));
  RETURN_IF_ERROR(CheckLocations("sources", query.sources, snapshot));
  RETURN_IF_ERROR(CheckLocations("targets", query.targets, snapshot));
  return CheckCommonFields(query, snapshot);
}

}  // namespace waypost
