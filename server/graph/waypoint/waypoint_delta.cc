#include <algorithm>
#include <tuple>

#include "server/graph/delta.h"
#include "server/graph/least_cost.h"

namespace waypost {
namespace {

// The cheapest move to each neighbour, ordered by neighbour.
std::vector<std::pair<NodeId, double>> CheapestMoves(const WaypointView& view, NodeId node) {
  std::vector<std::pair<NodeId, double>> moves;
  if (node >= view.node_count()) return moves;
  view.ForEachMove(node, [&](NodeId next, double cost) { moves.emplace_back(next, cost); });
  std::ranges::sort(moves);
  const auto dearer = std::ranges::unique(moves, {}, &std::pair<NodeId, double>::first);
  moves.erase(dearer.begin(), dearer.end());
  return moves;
}

// Routes name edges, so an edge that took another's place has changed even at the same cost.
void CompareEdges(const WaypointView& before, const WaypointView& after, NodeId node,
                  Delta& delta) {
  const auto move = [node](const WaypointView& view, size_t id) {
    std::pair found{kNoNode, kInfinity};
    if (node >= view.node_count() || id >= view.graph().EdgesFrom(node).size()) return found;
    const Edge& edge = view.graph().EdgesFrom(node)[id];
    return view.EdgeCost(edge) == kInfinity ? found : std::pair{edge.to, view.EdgeCost(edge)};
  };
  const auto count = [node](const WaypointView& view) {
    return node < view.node_count() ? view.graph().EdgesFrom(node).size() : 0;
  };
  const auto cheapest = CheapestMoves(before, node);
  for (size_t id = 0; id < std::max(count(before), count(after)); ++id) {
    const auto was = move(before, id);
    const auto is = move(after, id);
    if (is == was) continue;
    if (was.first != kNoNode && was.first != is.first) delta.links.push_back({node, was.first});
    if (is.first == kNoNode) continue;
    const auto rival = std::ranges::lower_bound(cheapest, std::pair{is.first, 0.0});
    const bool lowered =
        rival == cheapest.end() || rival->first != is.first || is.second < rival->second;
    delta.links.push_back({node, is.first, lowered});
    delta.lowered = delta.lowered || lowered;
  }
}

}  // namespace

Delta CompareKind(const WaypointView& before, const WaypointView& after) {
  Delta delta;
  after.graph().ForEachTouchedNode(before.graph(), [&](NodeId node) {
    const auto identity = [node](const WaypointGraph& graph) {
      if (node >= graph.node_count() || !graph.exists(node)) return std::tuple{false, 0UL, Point()};
      return std::tuple{true, graph.id(node), graph.position(node)};
    };
    if (identity(before.graph()) != identity(after.graph())) delta.nodes_changed = true;
    CompareEdges(before, after, node, delta);
  });
  if (before.node_count() != after.node_count()) delta.nodes_changed = true;
  return delta;
}

bool CanWalk(const WaypointView& view, NodeId from, Step step) {
  const std::span<const Edge> edges = view.graph().EdgesFrom(from);
  return step.edge < edges.size() && edges[step.edge].to == step.node &&
         !edges[step.edge].removed();
}

double CheapestThrough(const Delta& delta, const WaypointView& view, const Box& start,
                       const Box& goals) {
  double cheapest = kInfinity;
  for (const auto& [from, to, lowered] : delta.links) {
    const EdgeId edge = lowered ? view.CheapestEdge(from, to) : kNoEdge;
    if (edge == kNoEdge) continue;
    cheapest = std::min(cheapest, LeastCost(view.cost_floor(), start, BoxAt(view, from)) +
                                      view.StepCost(from, {to, edge}) +
                                      LeastCost(view.cost_floor(), BoxAt(view, to), goals));
  }
  return cheapest;
}

void ForEachChangedNode(const Delta& delta, const WaypointView& view,
                        absl::FunctionRef<void(NodeId)> visit) {
  for (const Delta::Link& link : delta.links) {
    for (const NodeId node : {link.from, link.to}) {
      if (node < view.node_count()) visit(node);
    }
  }
}

}  // namespace waypost
