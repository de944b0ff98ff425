#pragma once

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "server/base/metric.h"
#include "server/catalog/versions/snapshot.h"
#include "server/index/hierarchy.h"
#include "server/index/landmarks.h"
#include "server/indexing/indexer.h"
#include "server/planners/adapters/timetables.h"
#include "server/planners/path_query.h"

namespace waypost {

// How one query is searched.
struct Method {
  // The hierarchy, if it is exact for the query or can be made so at once; otherwise null.
  std::shared_ptr<const Hierarchy> ExactHierarchy() const {
    if (indexes.since_hierarchy().empty()) return indexes.index_set().hierarchy.index;
    return catch_up ? catch_up() : nullptr;
  }

  // The planner that is tried first. Never kAuto.
  PlannerKind planner = PlannerKind::kAStar;
  // The one that searches when no hierarchy can.
  PlannerKind online_planner = PlannerKind::kAStar;
  Indexes indexes;
  // The estimate of an online search: none, or the larger of what distance and any landmarks give.
  bool estimates = true;
  Metric metric = Metric::kEuclidean;
  std::shared_ptr<const Landmarks> landmarks;
  double weight = 1;
  bool index_missing = false;
  // Hears how long a search took that a stale index could not help. May be empty.
  std::function<void(Clock::duration)> on_loss;
  // Set if the hierarchy is stale and local.
  std::function<std::shared_ptr<const Hierarchy>()> catch_up;

  // The query's own, for the planners that read more than the above.
  const PathOptions* options = nullptr;
  // The moves that its timetables are for.
  std::vector<TimedMove> timed_moves;
  Indexer* indexer = nullptr;
};

// Fails with FAILED_PRECONDITION unless the planner serves this kind of graph.
absl::Status CheckServes(const PlannerInfo& planner, const Graph& graph);
// The same, and unless it serves the costs that this agent finds there.
absl::Status CheckServes(const PlannerInfo& planner, const VersionedView& versioned);

// Chooses among the planners that can serve the query now, and has the indexes built that would
// serve it better. Fails with FAILED_PRECONDITION if the planner named cannot serve it.
absl::StatusOr<Method> ChooseMethod(const PathOptions& options, size_t target_count,
                                    const Pinned& pinned, Indexer& indexer);

}  // namespace waypost
