#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/catalog/versions/snapshot.h"
#include "server/planners/path_options.h"
#include "server/planners/query_limits.h"

namespace waypost {

// Checks the agent, and that no real is negative or not finite. Errors name the field.
absl::Status CheckOptionValues(const PathOptions& options, const Snapshot& snapshot);

// The same for a path or plan, and that its graph and its planner take each option that is set.
absl::Status CheckPathOptions(const PathOptions& options, const Snapshot& snapshot,
                              const QueryLimits& limits);

// Gives checked options the planner that their timing implies, and the limits that they leave open.
void FillInOptions(const QueryLimits& limits, PathOptions& options);

// Of the options that only some planners take, the fields that this one does.
std::vector<std::string> OptionsTakenBy(const PlannerInfo& planner);

// The view of a query that changes the graph. Fails as ApplyZones does.
absl::StatusOr<std::shared_ptr<IndexedView>> WithZones(const Pinned& pinned,
                                                       const PathOptions& options,
                                                       const QueryLimits& limits);

}  // namespace waypost
