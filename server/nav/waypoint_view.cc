#include "server/nav/waypoint_view.h"

#include <algorithm>

namespace waypost {

WaypointView::WaypointView(const WaypointGraph& graph, const Agent& agent)
    : graph_(graph), mobility_(agent, graph.area_table()) {
  if (!graph.has_positions()) return;
  // Costs need not be lengths, so each metric is scaled by the edge that it overrates most.
  std::array<double, kMetricCount> cost_per_length{kInfinity, kInfinity, kInfinity};
  for (const Edge& edge : graph.edges()) {
    for (size_t metric = 0; metric < kMetricCount; ++metric) {
      const double length =
          Distance(static_cast<Metric>(metric), graph.position(edge.from), graph.position(edge.to));
      if (length > 0) {
        cost_per_length[metric] = std::min(cost_per_length[metric], mobility_.Cost(edge) / length);
      }
    }
  }
  const double euclidean = cost_per_length[static_cast<size_t>(Metric::kEuclidean)];
  if (euclidean == 0 || euclidean > 1e100) return;
  cost_floor_.cost_per_length = euclidean;
  for (size_t metric = 0; metric < kMetricCount; ++metric) {
    const double ratio = euclidean / cost_per_length[metric];
    cost_floor_.overestimate[metric] = ratio <= 1 + kCostTolerance ? 1 : ratio;
  }
}

bool WaypointView::HasMoves(NodeId node) const {
  bool found = false;
  const auto note = [&found](NodeId /*neighbour*/, double /*cost*/) { found = true; };
  ForEachMove(node, note);
  if (!found) ForEachMoveInto(node, note);
  return found;
}

EdgeId WaypointView::CheapestEdge(NodeId from, NodeId to) const {
  EdgeId cheapest = kNoEdge;
  double ceiling = kInfinity;
  for (const Edge& edge : graph_.EdgesFrom(from)) {
    if (edge.to == to && mobility_.Cost(edge) < ceiling) {
      ceiling = mobility_.Cost(edge);
      cheapest = static_cast<EdgeId>(&edge - graph_.edges().data());
    }
  }
  return cheapest;
}

}  // namespace waypost
