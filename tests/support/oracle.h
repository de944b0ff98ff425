#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "server/graph/agent.h"
#include "server/graph/graph.h"
#include "server/graph/route.h"

namespace waypost::testing {

// The right answers for one agent. It works out the moves from the documented rules, sharing no
// code with the views or the planners, and searches them with Boost.Graph.
class Oracle {
 public:
  // The graph must outlive it.
  Oracle(const Graph& graph, Agent agent);

  NodeId node_count() const { return static_cast<NodeId>(moves_.size()); }
  uint64_t id(NodeId node) const;
  Point position(NodeId node) const;
  bool CanStandOn(NodeId node) const { return standable_[node]; }
  // Infinite where there is no path.
  std::vector<double> CostsFrom(NodeId source) const;

  // Whatever its labels; infinite if there is none.
  double CheapestMove(NodeId from, NodeId to, bool link) const;

  // The node that a point of a path stands on.
  NodeId NodeOf(const PathPoint& point) const;
  // Walks a path and gives its cost, or says which segment is illegal or mislabelled.
  absl::StatusOr<double> Walk(const std::vector<PathPoint>& points, PathShape shape) const;

 private:
  struct Move {
    NodeId to;
    double cost;
    AreaId area;
    Abilities needs;
    bool link;
  };

  double Factor(const AreaTable& areas, AreaId area) const;
  bool Usable(Cell cell) const;
  bool DiscFits(double x, double y, double radius) const;
  // Whether a square unit fits with its top left cell centred there.
  bool SquareFits(double x, double y) const;
  void AddCellMoves(Cell from);
  void AddEdge(const AreaTable& areas, const Edge& edge, Abilities landing_needs);
  // Each of these is infinite for a segment that cannot be walked in that way.
  double MoveCost(NodeId from, NodeId to, const PathPoint& labels) const;
  double RunCost(NodeId from, const PathPoint& to) const;
  double LineCost(NodeId from, const PathPoint& to) const;

  const Graph& graph_;
  const Grid* grid_;
  Agent agent_;
  std::vector<bool> standable_;
  std::vector<std::vector<Move>> moves_;
};

}  // namespace waypost::testing
