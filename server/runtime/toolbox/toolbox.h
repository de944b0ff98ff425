#pragma once

// The planners that `auto` never picks for a plain query: bfs, dfs, ida, sma, hpa, sipp and
// vehicle. None is cached, since each has a promise of its own that an edit or a later start may
// break.

#include <memory>

#include "absl/status/status.h"
#include "server/runtime/engine_options.h"
#include "server/runtime/path_search.h"

namespace waypost {

inline bool InToolbox(PlannerKind planner) {
  return planner >= PlannerKind::kBfs && planner <= PlannerKind::kVehicle;
}

// Gives a checked query the planner that its timing implies, and the limits that it leaves open.
void FillInToolboxQuery(const QueryLimits& limits, PathQuery& query);

// For MakePathSearch, which calls the others.
std::unique_ptr<PathSearch> MakeToolboxSearch(const Problem& problem, const Method& method);
std::unique_ptr<PathSearch> MakeBlindSearch(const Problem& problem, const Method& method);
std::unique_ptr<PathSearch> MakeBoundedSearch(const Problem& problem, const Method& method);
std::unique_ptr<PathSearch> MakeClusterSearch(const Problem& problem, const Method& method);
std::unique_ptr<PathSearch> MakeTimedSearch(const Problem& problem, const Method& method);

// What only the view shows to be wrong with a query's timing.
absl::Status CheckTimingOn(const View& view, const PathQuery& query);

// As Plan::bound, where no path costs less than `floor`.
inline double BoundOver(double floor, double cost) {
  if (cost <= floor * (1 + 100 * kCostTolerance)) return 1;
  return floor > 0 ? cost / floor : 0;
}

}  // namespace waypost
