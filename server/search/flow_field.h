#pragma once

// A flow field: the tree of cheapest paths into one goal, which Dijkstra's algorithm grows backward
// from it, and only as far as it is asked to. An agent on the tree reads its path off with no
// search, and that path is optimal.
//
// Choose it when many like agents are near one goal. Its work and memory follow the area within the
// farthest agent's cost, and not the number of agents.
//
// Dijkstra, "A Note on Two Problems in Connexion with Graphs", 1959.

#include <cstdint>
#include <span>

#include "server/nav/view.h"
#include "server/search/open_list.h"
#include "server/search/search_limits.h"
#include "server/search/sparse_table.h"

namespace waypost {

// It refers to no view between calls. Each call takes the first view, or one that it Survives in.
class FlowField {
 public:
  // The agent can stand on `goal`.
  explicit FlowField(NodeId goal);

  size_t bytes() const { return sizeof(*this) + nodes_.bytes() + open_.bytes(); }
  bool Covers(NodeId node) const { return nodes_.Get(node).settled; }

  // Grows until it covers `start`, or some time after `pause_at`. The limits may differ from call
  // to call. Adds to `expanded`, and stops when that comes to `limits.max_expansions`.
  SearchStatus Reach(const View& view, NodeId start, const SearchLimits& limits,
                     Clock::time_point pause_at, uint64_t& expanded);

  // From a node that it covers to the goal.
  Route Trace(const View& view, NodeId start) const;

  // Whether it is right for a view with no fewer nodes, given both ends of every move that differs.
  bool Survives(std::span<const NodeId> changed) const;

 private:
  struct Node {
    double cost = kInfinity;
    NodeId next = kNoNode;
    bool settled = false;
  };

  template <typename AnyView>
  SearchStatus Grow(const AnyView& view, const Node& start, const SearchLimits& limits,
                    Clock::time_point pause_at, uint64_t& expanded);

  NodeId goal_;
  SparseTable<Node> nodes_;
  OpenList open_;
  double range_ = 0;  // The cost of the node settled last.
};

}  // namespace waypost
