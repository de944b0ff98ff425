#pragma once

#include <algorithm>
#include <span>
#include <tuple>

#include "server/graph/waypoint/waypoint_view.h"
#include "server/search/node_table.h"

namespace waypost {

// The SearchSpace whose nodes are a navmesh's polygons. A move leads from centre to centre, over
// one side or one link.
struct PolygonSpace {
  static constexpr uint64_t kClockInterval = 16;
  const WaypointView& view;

  template <typename Visit>
  void Expand(NodeId polygon, NodeId /*parent*/, Visit visit) const {
    ForEachWay(polygon,
               [&](NodeId /*exit*/, NodeId /*entry*/, NodeId to, double cost) { visit(to, cost); });
  }

  void AppendStep(NodeId polygon, const NodeTable& /*nodes*/, Route& route) const {
    std::tuple<double, NodeId, NodeId> best{kInfinity, kNoNode, kNoNode};
    ForEachWay(route.back().node, [&](NodeId exit, NodeId entry, NodeId to, double cost) {
      if (to == polygon) best = std::min(best, {cost, exit, entry});
    });
    for (const NodeId node : {std::get<1>(best), std::get<2>(best), polygon}) {
      if (node != route.back().node) view.AppendMove(node, route);
    }
  }

  // The two stops are one on a side, and the ends of a link otherwise.
  template <typename Visit>
  void ForEachWay(PolygonId polygon, Visit visit) const {
    const WaypointGraph& graph = view.graph();
    const Mesh& mesh = *graph.mesh();
    view.ForEachMove(polygon, [&](NodeId exit, double to_exit) {
      if (exit == polygon) return;
      const auto enter = [&](NodeId entry, const Edge& last, double so_far) {
        const double cost = so_far + view.EdgeCost(last);
        if (cost != kInfinity) visit(exit, entry, last.to, cost);
      };
      // A stop's first edge across each of its polygons leads to the centre.
      const std::span<const Edge> edges = graph.EdgesFrom(exit);
      const Mesh::Stop& stop = mesh.stop(exit);
      if (stop.side != kNoSide) {
        enter(exit, edges[stop.polygon == polygon ? stop.own_edges : 0], to_exit);
      } else if (stop.own_edges < edges.size()) {
        const Edge& link = edges[stop.own_edges];
        enter(link.to, graph.edge({link.to, 0}), to_exit + view.EdgeCost(link));
      }
    });
  }
};

}  // namespace waypost
