#pragma once

#include "server/graph/waypoint/waypoint_view.h"

namespace waypost {

// The link that leaves a stop at the end of one, or null if it leads only there.
inline const Edge* LinkFromStop(const WaypointGraph& graph, NodeId stop) {
  const std::span<const Edge> edges = graph.EdgesFrom(stop);
  const EdgeId link = graph.mesh()->stop(stop).own_edges;
  return link < edges.size() ? &edges[link] : nullptr;
}

// Calls `visit(edge)` for each link from a polygon that the agent can take and land from.
template <typename Visit>
void ForEachLinkFromPolygon(const WaypointView& view, PolygonId polygon, Visit visit) {
  const Mesh& mesh = *view.graph().mesh();
  for (const Edge& to_stop : view.graph().EdgesFrom(polygon)) {
    if (to_stop.to < mesh.first_link_stop()) continue;
    const Edge* link = LinkFromStop(view.graph(), to_stop.to);
    if (link != nullptr && view.EdgeCost(*link) != kInfinity &&
        view.CanUse(mesh.stop(link->to).polygon)) {
      visit(*link);
    }
  }
}

}  // namespace waypost
