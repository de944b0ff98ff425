#include "server/graph/waypoint/waypoint_view.h"

#include <algorithm>

namespace waypost {

WaypointView::WaypointView(const WaypointGraph& graph, const Agent& agent)
    : graph_(graph), mobility_(std::make_shared<const Mobility>(agent, graph.area_table())) {
  if (!graph.has_positions()) return;
  for (NodeId node = 0; node < node_count(); ++node) SurveyEdgesFrom(node);
  SetCostFloor();
}

WaypointView::WaypointView(const WaypointGraph& graph, const WaypointView& relative)
    : graph_(graph), mobility_(relative.mobility_), cost_per_length_(relative.cost_per_length_) {
  if (!graph.has_positions()) return;
  graph.ForEachTouchedNode(relative.graph_, [&](NodeId node) {
    if (node < node_count()) SurveyEdgesFrom(node);
  });
  SetCostFloor();
}

// Costs need not be lengths, so each metric is scaled by the edge that it overrates most.
void WaypointView::SurveyEdgesFrom(NodeId node) {
  const Point from = graph_.position(node);
  ForEachMove(node, [&](NodeId next, double cost) {
    const Point to = graph_.position(next);
    for (size_t metric = 0; metric < kMetricCount; ++metric) {
      const double length = Distance(static_cast<Metric>(metric), from, to);
      if (length > 0) cost_per_length_[metric] = std::min(cost_per_length_[metric], cost / length);
    }
  });
}

void WaypointView::SetCostFloor() {
  const double euclidean = cost_per_length_[static_cast<size_t>(Metric::kEuclidean)];
  if (euclidean == 0 || euclidean > 1e100) return;
  cost_floor_.cost_per_length = euclidean;
  for (size_t metric = 0; metric < kMetricCount; ++metric) {
    const double ratio = euclidean / cost_per_length_[metric];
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
  const auto offer = [&](EdgeId id, const Edge& edge) {
    if (edge.from != from || edge.to != to) return;
    const double cost = EdgeCost(edge);
    if (cost < ceiling || (cost == ceiling && cost != kInfinity && id < cheapest)) {
      ceiling = cost;
      cheapest = id;
    }
  };
  // To go through the edges of a hub for each of its spokes would take quadratic time.
  constexpr size_t kFewEdges = 16;
  const std::span<const Edge> edges = graph_.EdgesFrom(from);
  if (edges.size() > kFewEdges && graph_.EdgesInto(to).size() < edges.size()) {
    for (const EdgePlace place : graph_.EdgesInto(to)) offer(place.edge, graph_.edge(place));
  } else {
    for (EdgeId id = 0; id < edges.size(); ++id) offer(id, edges[id]);
  }
  return cheapest;
}

}  // namespace waypost
