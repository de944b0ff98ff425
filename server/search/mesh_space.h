#pragma once

#include "server/nav/waypoint_view.h"
#include "server/search/mesh_ends.h"
#include "server/search/node_table.h"

namespace waypost {

// The SearchSpace of a navmesh's graph, in which the centre of the start's polygon has moved to the
// start, and that of each polygon with an arrival to the arrival. Other centres are on no cheapest
// path, and are left out.
struct MeshSpace {
  static constexpr uint64_t kClockInterval = 128;

  const WaypointView& view;
  MeshPoint start;
  const Arrivals& arrivals;

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    const Mesh& mesh = *view.graph().mesh();
    if (!mesh.IsStop(node)) {
      if (node == start.polygon) ForEachStop(start, visit);
      return;
    }
    view.ForEachMove(node, [&](NodeId next, double cost) {
      if (mesh.IsStop(next)) return visit(next, cost);
      const Spot& from = mesh.stop(node).spot;
      if (const Arrival* arrival = arrivals.NearestOn(next, from)) {
        visit(next, view.UnitCost(next) * Distance(from, arrival->point.spot));
      }
    });
  }
  void AppendStep(NodeId node, const NodeTable& /*nodes*/, Route& route) const {
    view.AppendMove(node, route);
  }

  // Calls `visit(stop, cost)` for the way between a point and each stop of its polygon.
  template <typename Visit>
  void ForEachStop(const MeshPoint& point, Visit visit) const {
    const double unit = view.UnitCost(point.polygon);
    for (const Edge& edge : view.graph().EdgesFrom(point.polygon).subspan(1)) {
      visit(edge.to, unit * Distance(point.spot, view.graph().mesh()->stop(edge.to).spot));
    }
  }
};

}  // namespace waypost
