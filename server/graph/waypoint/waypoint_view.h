#pragma once

#include <array>
#include <memory>

#include "server/graph/agent.h"
#include "server/graph/cost_floor.h"
#include "server/graph/route.h"
#include "server/graph/waypoint/waypoint_graph.h"

namespace waypost {

// A waypoint graph as one agent finds it: its moves and their costs. It has the same members as
// GridView where the two have the same job. Immutable. The graph must outlive it.
class WaypointView {
 public:
  WaypointView(const WaypointGraph& graph, const Agent& agent);
  WaypointView(const WaypointGraph& graph, const WaypointView& relative);

  const WaypointGraph& graph() const { return graph_; }
  NodeId node_count() const { return graph_.node_count(); }
  size_t bytes() const { return sizeof(*this) + sizeof(Mobility); }

  static bool CanStandOn(NodeId /*node*/) { return true; }
  // Whether the agent can enter or leave the node.
  bool HasMoves(NodeId node) const;

  const CostFloor& cost_floor() const { return cost_floor_; }
  Point coordinates(NodeId node) const { return graph_.position(node); }

  // Infinite if the agent cannot use the edge.
  double EdgeCost(const Edge& edge) const { return mobility_->Cost(edge); }
  double StepCost(NodeId from, Step step) const { return EdgeCost(graph_.edge({from, step.edge})); }

  // Starts to load the moves from a node that a search will come to.
  void PrefetchMoves(NodeId node) const {
    const std::span<const Edge> edges = graph_.EdgesFrom(node);
    __builtin_prefetch(edges.data());
    __builtin_prefetch(edges.data() + edges.size());
  }
  template <typename Visit>
  void ForEachMove(NodeId node, Visit visit) const {
    for (const Edge& edge : graph_.EdgesFrom(node)) {
      if (const double cost = EdgeCost(edge); cost != kInfinity) visit(edge.to, cost);
    }
  }
  template <typename Visit>
  void ForEachMoveInto(NodeId node, Visit visit) const {
    for (const EdgePlace place : graph_.EdgesInto(node)) {
      const Edge& edge = graph_.edge(place);
      if (const double cost = EdgeCost(edge); cost != kInfinity) visit(edge.from, cost);
    }
  }

  template <typename Visit>
  void ForEachStandingRun(Visit visit) const {
    for (NodeId node = 0; node < node_count(); ++node) {
      if (graph_.exists(node)) visit(node, 1);
    }
  }

  // The cheapest usable edge between two nodes, or kNoEdge.
  EdgeId CheapestEdge(NodeId from, NodeId to) const;
  void AppendMove(NodeId node, Route& route) const {
    route.push_back({node, CheapestEdge(route.back().node, node)});
  }

 private:
  void SurveyEdgesFrom(NodeId node);
  void SetCostFloor();

  const WaypointGraph& graph_;
  std::shared_ptr<const Mobility> mobility_;
  // By metric, over this graph's edges and those of the views that this one came from.
  std::array<double, kMetricCount> cost_per_length_{kInfinity, kInfinity, kInfinity};
  CostFloor cost_floor_;
};

}  // namespace waypost
