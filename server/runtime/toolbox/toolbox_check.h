#pragma once

#include "absl/status/status.h"
#include "server/runtime/engine_options.h"
#include "server/runtime/query.h"
#include "server/runtime/snapshot.h"

namespace waypost {

// Checks the fields of a query that are for one planner or a few, and that its planner takes them.
absl::Status CheckToolboxFields(const PathQuery& query, const Snapshot& snapshot,
                                const QueryLimits& limits);

}  // namespace waypost
