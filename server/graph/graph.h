#pragma once

#include <variant>

#include "server/graph/grid/grid.h"
#include "server/graph/waypoint/waypoint_graph.h"

namespace waypost {

// A world of any kind. A navmesh is a WaypointGraph that has a mesh.
using Graph = std::variant<Grid, WaypointGraph>;

// Null unless the graph is a navmesh.
inline const Mesh* MeshOf(const Graph& graph) {
  const auto* waypoints = std::get_if<WaypointGraph>(&graph);
  return waypoints == nullptr ? nullptr : waypoints->mesh();
}

}  // namespace waypost
