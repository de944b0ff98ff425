#include "server/runtime/planner_choice.h"

#include <algorithm>

namespace waypost {
namespace {

// A hierarchy pays for each target, and an online search hardly does.
constexpr size_t kMostTargetsForHierarchy = 256;
// An agent seen only now and then is not worth a hierarchy.
constexpr uint64_t kQueriesBeforeHierarchy = 8;

absl::Status CheckJumps(const View& view) {
  const auto* grid = std::get_if<GridView>(&view);
  if (grid != nullptr && grid->uniform()) return absl::OkStatus();
  return absl::FailedPreconditionError(
      grid == nullptr ? "jps serves only grids; choose auto, hierarchical, astar or dijkstra"
                      : "jps needs every cell to cost this agent the same; choose auto, "
                        "hierarchical, astar or dijkstra");
}

PlannerKind FastestOnline(const View& view) {
  const auto* grid = std::get_if<GridView>(&view);
  return grid != nullptr && grid->uniform() ? PlannerKind::kJps : PlannerKind::kAStar;
}

Metric MetricOf(HeuristicKind heuristic, const View& view) {
  if (heuristic == HeuristicKind::kEuclidean) return Metric::kEuclidean;
  if (heuristic == HeuristicKind::kOctile) return Metric::kOctile;
  if (heuristic == HeuristicKind::kManhattan) return Metric::kManhattan;
  return std::visit([](const auto& kind) { return kind.cost_floor().metric; }, view);
}

// Null if it is missing, or not wanted.
const Hierarchy* WantedHierarchy(const PathQuery& query, size_t target_count, const Pinned& pinned,
                                 Indexer& indexer) {
  const bool named = query.planner == PlannerKind::kHierarchical;
  const bool suits = query.planner == PlannerKind::kAuto &&
                     query.heuristic == HeuristicKind::kAuto &&
                     target_count <= kMostTargetsForHierarchy;
  if (!named && !suits) return nullptr;
  const Hierarchy* hierarchy = pinned.profile->hierarchy().get();
  if (hierarchy == nullptr && (named || pinned.profile->CountMiss() >= kQueriesBeforeHierarchy)) {
    indexer.SuggestHierarchy(pinned);
  }
  return hierarchy;
}

}  // namespace

absl::StatusOr<Method> ChooseMethod(const PathQuery& query, size_t target_count,
                                    const Pinned& pinned, Indexer& indexer) {
  const View& view = pinned.profile->view();
  Method method;
  method.planner = query.planner;
  method.metric = MetricOf(query.heuristic, view);
  method.hierarchy = WantedHierarchy(query, target_count, pinned, indexer);
  if (method.hierarchy != nullptr) {
    method.planner = PlannerKind::kHierarchical;
    return method;
  }
  if (query.planner == PlannerKind::kJps) {
    if (absl::Status status = CheckJumps(view); !status.ok()) return status;
  } else if (query.planner == PlannerKind::kAuto || query.planner == PlannerKind::kHierarchical) {
    method.planner =
        query.heuristic == HeuristicKind::kAuto ? FastestOnline(view) : PlannerKind::kAStar;
    method.index_missing = query.planner == PlannerKind::kHierarchical;
  }

  method.estimates =
      method.planner != PlannerKind::kDijkstra && query.heuristic != HeuristicKind::kZero;
  if (!method.estimates) return method;
  if (method.planner == PlannerKind::kAStar && query.planner != PlannerKind::kHierarchical) {
    method.weight = std::max(query.weight, 1.0);
  }
  if (query.heuristic == HeuristicKind::kAuto || query.heuristic == HeuristicKind::kLandmarks) {
    method.landmarks = pinned.snapshot->landmarks().get();
  }
  if (query.heuristic == HeuristicKind::kLandmarks && method.landmarks == nullptr) {
    method.index_missing = true;
    indexer.SuggestLandmarks(pinned.snapshot);
  }
  return method;
}

}  // namespace waypost
