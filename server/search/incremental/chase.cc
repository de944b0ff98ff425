#include "server/search/incremental/chase.h"

#include <algorithm>
#include <span>
#include <vector>

#include "server/graph/kind_traits.h"
#include "server/graph/least_cost.h"
#include "server/search/best_first/best_first.h"
#include "server/search/tracer.h"

namespace waypost {
namespace {

// How many of the corridor's last nodes the new route may leave it from.
constexpr size_t kLooseNodes = 32;
constexpr uint64_t kMostExpansions = 2048;

// Every node that a route passes, with the cells inside its runs.
template <typename AnyView>
std::vector<NodeId> NodesOf(const AnyView& view, const Route& route) {
  std::vector<NodeId> nodes;
  for (const Step& step : route) {
    if constexpr (OfCells<AnyView>) {
      if (!nodes.empty() && step.edge == kNoEdge) {
        const auto& grid = view.graph();
        const NodeId stride = grid.node(Heading(grid.cell(step.node) - grid.cell(nodes.back())));
        while (nodes.back() + stride != step.node) nodes.push_back(nodes.back() + stride);
      }
    }
    nodes.push_back(step.node);
  }
  return nodes;
}

template <typename AnyView>
class Chaser {
 public:
  Chaser(const AnyView& view, Scratch& scratch, uint64_t& expanded)
      : view_(view), scratch_(scratch), expanded_(expanded) {}

  std::optional<Corridor> Run(const Route& route, double floor, NodeId goal) {
    std::vector<NodeId> nodes = NodesOf(view_, route);
    if (const auto passed = std::ranges::find(nodes, goal); passed != nodes.end()) {
      nodes.erase(passed + 1, nodes.end());
    } else if (!Extend(nodes, goal)) {
      return std::nullopt;
    }
    Corridor corridor{{{nodes.front(), kNoEdge}}};
    for (const NodeId node : std::span(nodes).subspan(1)) view_.AppendMove(node, corridor.route);
    corridor.cost = RouteCost(view_, corridor.route);

    corridor.floor = Estimate(nodes.front(), goal);
    BeginSearch(view_.node_count(), goal, scratch_);
    if (const NodeId old_goal = route.back().node; Search(old_goal)) {
      corridor.floor = std::max(corridor.floor, floor - scratch_.nodes[old_goal].cost);
    }
    return corridor;
  }

 private:
  double Estimate(NodeId from, NodeId to) const {
    return LeastCost(view_.cost_floor(), view_.coordinates(from), view_.coordinates(to));
  }

  double MoveCost(NodeId from, NodeId to) const {
    double cheapest = kInfinity;
    view_.ForEachMove(from, [&](NodeId next, double cost) {
      if (next == to) cheapest = std::min(cheapest, cost);
    });
    return cheapest;
  }

  bool Search(NodeId end) {
    const SearchStatus status = ContinueSearch(
        ForwardSpace<AnyView>{view_}, [&](NodeId node) { return Estimate(node, end); },
        {{.max_expansions = kMostExpansions}},
        [end](NodeId node) {
          TraceExpansion(node);
          return node == end;
        },
        Clock::time_point::max(), scratch_);
    expanded_ += scratch_.expanded;
    return status == SearchStatus::kFound;
  }

  bool Extend(std::vector<NodeId>& nodes, NodeId goal) {
    NodeTable& table = scratch_.nodes;
    const size_t first = nodes.size() - std::min(nodes.size(), kLooseNodes);
    BeginSearch(view_.node_count(), nodes[first], scratch_);
    double cost = 0;
    for (size_t i = first + 1; i < nodes.size(); ++i) {
      cost += MoveCost(nodes[i - 1], nodes[i]);
      if (table.reached(nodes[i])) continue;
      table.Open(nodes[i], cost, nodes[i - 1]);
      scratch_.open.Push(nodes[i], cost + Estimate(nodes[i], goal));
    }
    if (!Search(goal)) return false;
    nodes.resize(first + 1);
    for (NodeId node = goal; node != nodes[first]; node = table[node].parent) nodes.push_back(node);
    std::ranges::reverse(std::span(nodes).subspan(first + 1));
    return true;
  }

  const AnyView& view_;
  Scratch& scratch_;
  uint64_t& expanded_;
};

}  // namespace

std::optional<Corridor> Chase(const View& view, const Route& route, double floor, NodeId goal,
                              double max_bound, Scratch& scratch, uint64_t& expanded) {
  std::optional<Corridor> corridor = std::visit(
      [&](const auto& kind) { return Chaser(kind, scratch, expanded).Run(route, floor, goal); },
      view);
  if (corridor && corridor->bound() > max_bound) return std::nullopt;
  return corridor;
}

}  // namespace waypost
