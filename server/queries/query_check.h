#pragma once

// Checks of each kind of query against the graph that it names. Errors name the field.

#include "absl/status/status.h"
#include "server/catalog/versions/snapshot.h"
#include "server/planners/path_query.h"
#include "server/planners/query_limits.h"
#include "server/queries/cost_queries.h"
#include "server/queries/spatial_query.h"
#include "server/queries/steering/steer_query.h"

namespace waypost {

absl::Status CheckQuery(const PathQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits);
absl::Status CheckQuery(const CostTreeQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits);

absl::Status CheckQuery(const CostTableQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits);
absl::Status CheckQuery(const SpatialQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits);
// It leaves each agent to be checked, and to fail, alone.
absl::Status CheckQuery(const SteerQuery& query, const Snapshot& snapshot,
                        const QueryLimits& limits);

absl::Status NeedsSurface(const char* question, const Snapshot& snapshot);
absl::Status NeedsPositions(const char* field, const Snapshot& snapshot);
absl::Status CheckLocation(const char* field, const Location& location, const Snapshot& snapshot);

}  // namespace waypost
