#pragma once

// Placing the ends of portals and routes on their graphs.

#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/catalog/versions/snapshot.h"
#include "server/planners/end_points.h"
#include "server/store/portals.h"

namespace waypost {

// The agent without the radius or size that this kind of graph has no use for.
Agent AgentOn(const Graph& graph, Agent agent);

// Where a portal's end is, whoever can stand there. Fails, naming `field`, if it is off the graph.
absl::StatusOr<Place> PlacePortalEnd(const std::string& field, const GraphPlace& end,
                                     Snapshot& snapshot);
// For a portal that is being put: checks that the end is on the graph, and fills in its
// `snap_distance`.
absl::Status SettlePortalEnd(const std::string& field, GraphPlace& end, Snapshot& snapshot);

// Where an agent stands to use such an end. It has no node if the agent cannot.
Place StandAtPortalEnd(const Place& end, const Agent& agent, Snapshot& snapshot);

// What a path query is to be given to start or end at a place, and the `snap_distance` that
// keeps it at two of them.
Location LocationOf(const View& view, const Place& place);
double SnapDistanceFor(const Place& a, const Place& b);

}  // namespace waypost
