#pragma once

// Finding the nodes that an agent can use near a position.

#include <optional>

#include "absl/functional/function_ref.h"
#include "server/graph/grid/grid_view.h"
#include "server/graph/waypoint/waypoint_view.h"

namespace waypost {

// The cell that holds `position` if it is open, or else the nearest open one within `max_distance`
// (default 0). kNoNode if there is none.
NodeId SnapToNode(const GridView& view, const Point& position, std::optional<double> max_distance);

// The nearest node within `max_distance` (default: any) that has a usable edge or lies exactly at
// `position`. kNoNode if there is none.
NodeId SnapToNode(const WaypointView& view, const Point& position,
                  std::optional<double> max_distance);

// These visit each node within `range` of `centre` that can be the first such node of a path from
// `start`. On a grid that leaves out the inside of the disc.
void ForEachNodeEnteringRange(const GridView& view, const Point& centre, double range, NodeId start,
                              absl::FunctionRef<void(NodeId)> visit);
void ForEachNodeEnteringRange(const WaypointView& view, const Point& centre, double range,
                              NodeId start, absl::FunctionRef<void(NodeId)> visit);

}  // namespace waypost
