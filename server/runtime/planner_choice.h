#pragma once

#include <functional>
#include <memory>

#include "absl/status/statusor.h"
#include "server/graph/metric.h"
#include "server/index/hierarchy.h"
#include "server/index/landmarks.h"
#include "server/runtime/indexer.h"
#include "server/runtime/query.h"
#include "server/runtime/snapshot.h"

namespace waypost {

// How one query is searched.
struct Method {
  // The hierarchy, if it is exact for the query or can be made so at once; otherwise null.
  std::shared_ptr<const Hierarchy> ExactHierarchy() const {
    if (indexes.since_hierarchy().empty()) return indexes.stock().hierarchy.index;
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

  // Set for the planners of the toolbox, which read their own options.
  const PathQuery* query = nullptr;
  Indexer* indexer = nullptr;
};

// Fails with FAILED_PRECONDITION unless jump point search can serve the view.
absl::Status CheckJumps(const View& view);

// Chooses among the planners that can serve the query now, and has the indexes built that would
// serve it better. Fails with FAILED_PRECONDITION if the planner named cannot serve it.
absl::StatusOr<Method> ChooseMethod(const PathQuery& query, size_t target_count,
                                    const Pinned& pinned, Indexer& indexer);

}  // namespace waypost
