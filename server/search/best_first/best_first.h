#pragma once

// The one best-first search loop: A*, Dijkstra's algorithm with a zero heuristic, and jump point
// search on a JumpSpace. It reopens a closed node when it finds a cheaper way there, so a heuristic
// that overestimates by at most a factor gives a path within that factor of the cheapest, whether
// or not it is consistent.
//
// Hart, Nilsson and Raphael, "A Formal Basis for the Heuristic Determination of Minimum Cost
// Paths", 1968; Pohl, "Heuristic Search Viewed as Path Finding in a Graph", 1970.

#include <algorithm>
#include <concepts>
#include <vector>

#include "server/graph/route.h"
#include "server/search/best_first/even_grid_moves.h"
#include "server/search/scratch.h"
#include "server/search/search_limits.h"

namespace waypost {

// `Expand(node, parent, visit)` calls `visit(successor, cost)`; the start is its own parent.
// `kClockInterval` is how many expansions take some tens of microseconds. If a space has
// `Prefetch(node)`, that is called as a node is opened.
template <typename Space>
concept SearchSpace = requires(const Space& space, NodeId node, void (*visit)(NodeId, double)) {
  space.Expand(node, node, visit);
  { Space::kClockInterval } -> std::convertible_to<uint64_t>;
};

// The moves of a view, and the same moves backward.
template <typename View>
struct ForwardSpace {
  static constexpr uint64_t kClockInterval = 256;
  const View& view;

  template <typename Visit>
  void Expand(NodeId node, [[maybe_unused]] NodeId parent, Visit visit) const {
    if constexpr (OfCells<View>) {
      if (view.uniform() && !view.has_links())
        return ForEachMovePastParent(view, node, parent, visit);
    }
    view.ForEachMove(node, visit);
  }
  void Prefetch([[maybe_unused]] NodeId node) const {
    if constexpr (requires { view.PrefetchMoves(node); }) view.PrefetchMoves(node);
  }
  void AppendStep(NodeId node, const NodeTable& /*nodes*/, Route& route) const {
    view.AppendMove(node, route);
  }
};

template <typename View>
struct BackwardSpace {
  static constexpr uint64_t kClockInterval = 256;
  const View& view;

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    view.ForEachMoveInto(node, visit);
  }
};

struct ZeroHeuristic {
  double operator()(NodeId /*node*/) const { return 0; }
};

struct BestFirstOptions {
  SearchLimits limits;
  // Multiplies the heuristic in a node's key.
  double weight = 1;
  // Multiplies the heuristic when a node is held against `max_cost`. The product must not
  // overestimate.
  double pruning_weight = 0;
};

inline void BeginSearch(size_t node_count, NodeId start, Scratch& scratch) {
  scratch.nodes.Reset(node_count);
  scratch.open.Clear();
  scratch.expanded = 0;
  scratch.pruned_by_cost = false;
  scratch.nodes.Open(start, 0, start);
  scratch.open.Push(start, 0);
}

// Expands nodes until `is_end(node)` holds for the next one, or some time after `pause_at`.
template <SearchSpace Space, typename Heuristic, typename IsEnd>
SearchStatus ContinueSearch(const Space& space, const Heuristic& heuristic,
                            const BestFirstOptions& options, IsEnd is_end,
                            Clock::time_point pause_at, Scratch& scratch) {
  NodeTable& nodes = scratch.nodes;
  const BestFirstOptions local = options;  // A copy stays in registers across the stores below.
  while (!scratch.open.empty()) {
    const NodeId node = scratch.open.Pop();
    if (nodes.closed(node)) continue;
    nodes.Close(node);
    if (is_end(node)) return SearchStatus::kFound;
    if (scratch.expanded == local.limits.max_expansions) return SearchStatus::kOverBudget;

    const double cost = nodes[node].cost;
    space.Expand(node, nodes[node].parent, [&](NodeId next, double move_cost) {
      const double next_cost = cost + move_cost;
      if (nodes.reached(next) && !Cheaper(next_cost, nodes[next].cost)) return;
      const double estimate = heuristic(next);
      if (!local.limits.Affords(next_cost + local.pruning_weight * estimate)) {
        scratch.pruned_by_cost = true;
        return;
      }
      if constexpr (requires { space.Prefetch(next); }) space.Prefetch(next);
      nodes.Open(next, next_cost, node);
      scratch.open.Push(next, next_cost + local.weight * estimate);
    });
    if (++scratch.expanded % Space::kClockInterval == 0 && Clock::now() >= pause_at) {
      return SearchStatus::kPaused;
    }
  }
  return scratch.pruned_by_cost ? SearchStatus::kOverBudget : SearchStatus::kUnreachable;
}

// Finds the cost from `start` to every node, without a pause.
template <SearchSpace Space>
void SearchAll(const Space& space, size_t node_count, NodeId start, Scratch& scratch) {
  BeginSearch(node_count, start, scratch);
  ContinueSearch(
      space, ZeroHeuristic(), {}, [](NodeId /*node*/) { return false; }, Clock::time_point::max(),
      scratch);
}

// What a search holds, reckoned from the nodes that it has expanded and those that are open.
inline Footprint FootprintOf(uint64_t expanded, uint64_t open = 0) {
  return {expanded + open, (expanded + 2 * open) * sizeof(NodeTable::Record)};
}
inline Footprint FootprintOf(const Scratch& scratch) {
  return FootprintOf(scratch.expanded + 1, scratch.open.size());
}

// The nodes from the start of a search to one that it reached.
inline std::vector<NodeId> TraceNodes(NodeId end, const NodeTable& nodes) {
  std::vector<NodeId> path{end};
  while (nodes[path.back()].parent != path.back()) path.push_back(nodes[path.back()].parent);
  std::ranges::reverse(path);
  return path;
}

// The route from the start of the last search to a node that it reached.
template <SearchSpace Space>
Route TraceRoute(const Space& space, NodeId end, Scratch& scratch) {
  const NodeTable& nodes = scratch.nodes;
  std::vector<NodeId>& trail = scratch.lists[0];
  trail.clear();
  for (; nodes[end].parent != end; end = nodes[end].parent) trail.push_back(end);
  Route route;
  route.reserve(2 * trail.size() + 1);
  route.push_back({end, kNoEdge});
  for (auto node = trail.rbegin(); node != trail.rend(); ++node) {
    space.AppendStep(*node, nodes, route);
  }
  return route;
}

}  // namespace waypost
