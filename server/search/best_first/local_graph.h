#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "server/graph/types.h"

namespace waypost {

// A small graph that a planner makes for itself, numbered from 0. It is a SearchSpace.
class LocalGraph {
 public:
  static constexpr uint64_t kClockInterval = 1024;

  struct Arc {
    NodeId to = 0;
    double cost = 0;
  };

  // Nodes are made in order: first the arcs that leave one, and then EndNode.
  void AddArc(NodeId to, double cost) { arcs_.push_back({to, cost}); }
  void EndNode() { first_.push_back(static_cast<uint32_t>(arcs_.size())); }

  NodeId node_count() const { return static_cast<NodeId>(first_.size() - 1); }
  size_t arc_count() const { return arcs_.size(); }
  std::span<const Arc> ArcsFrom(NodeId node) const {
    return std::span(arcs_).subspan(first_[node], first_[node + 1] - first_[node]);
  }

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    for (const Arc& arc : ArcsFrom(node)) visit(arc.to, arc.cost);
  }

 private:
  std::vector<uint32_t> first_{0};
  std::vector<Arc> arcs_;
};

}  // namespace waypost
