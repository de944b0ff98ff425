#pragma once

#include "server/nav/agent.h"
#include "server/nav/cost_floor.h"
#include "server/nav/route.h"
#include "server/nav/waypoint_graph.h"

namespace waypost {

// A waypoint graph as one agent finds it: its moves and their costs. It has the same members as
// GridView where the two have the same job. Immutable. The graph must outlive it.
class WaypointView {
 public:
  WaypointView(const WaypointGraph& graph, const Agent& agent);

  const WaypointGraph& graph() const { return graph_; }
  NodeId node_count() const { return graph_.node_count(); }
  size_t bytes() const { return sizeof(*this); }

  static bool CanStandOn(NodeId /*node*/) { return true; }
  // Whether the agent can enter or leave the node.
  bool HasMoves(NodeId node) const;

  const CostFloor& cost_floor() const { return cost_floor_; }
  Point coordinates(NodeId node) const { return graph_.position(node); }

  double StepCost(NodeId /*from*/, Step step) const {
    return mobility_.Cost(graph_.edges()[step.edge]);
  }

  template <typename Visit>
  void ForEachMove(NodeId node, Visit visit) const {
    for (const Edge& edge : graph_.EdgesFrom(node)) {
      if (const double cost = mobility_.Cost(edge); cost != kInfinity) visit(edge.to, cost);
    }
  }
  template <typename Visit>
  void ForEachMoveInto(NodeId node, Visit visit) const {
    for (const EdgeId id : graph_.EdgesInto(node)) {
      const Edge& edge = graph_.edges()[id];
      if (const double cost = mobility_.Cost(edge); cost != kInfinity) visit(edge.from, cost);
    }
  }

  // The cheapest usable edge between two nodes, or kNoEdge.
  EdgeId CheapestEdge(NodeId from, NodeId to) const;
  void AppendMove(NodeId node, Route& route) const {
    route.push_back({node, CheapestEdge(route.back().node, node)});
  }

 private:
  const WaypointGraph& graph_;
  Mobility mobility_;
  CostFloor cost_floor_;
};

}  // namespace waypost
