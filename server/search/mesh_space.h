#pragma once

#include "server/graph/waypoint/waypoint_view.h"
#include "server/search/mesh_ends.h"
#include "server/search/node_table.h"

namespace waypost {

// The SearchSpace of a navmesh's graph, with one more node for the start, and in which the centre
// of each polygon with an arrival has moved to the arrival. Other centres are on no cheapest path,
// and are left out.
struct MeshSpace {
  static constexpr uint64_t kClockInterval = 128;

  const WaypointView& view;
  MeshPoint start;
  const Arrivals& arrivals;

  NodeId origin() const { return static_cast<NodeId>(view.node_count()); }

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    const Mesh& mesh = *view.graph().mesh();
    if (node == origin()) {
      ForEachStop(start, visit);
      return Arrive(start.polygon, start.spot, visit);
    }
    if (!mesh.IsStop(node)) return;
    view.ForEachMove(node, [&](NodeId next, double cost) {
      if (mesh.IsStop(next)) return visit(next, cost);
      Arrive(next, mesh.stop(node).spot, visit);
    });
  }
  // A route starts at the centre of the start's polygon.
  void AppendStep(NodeId node, const NodeTable& /*nodes*/, Route& route) const {
    if (route.back().node == origin()) route.back().node = start.polygon;
    if (node != route.back().node) view.AppendMove(node, route);
  }

  template <typename Visit>
  void Arrive(PolygonId polygon, const Spot& from, Visit& visit) const {
    if (const Arrival* arrival = arrivals.NearestOn(polygon, from)) {
      visit(polygon, view.UnitCost(polygon) * Distance(from, arrival->point.spot));
    }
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
