#pragma once

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "server/graph/types.h"

namespace waypost {

// The moves, estimates and ends of one search, behind virtual calls, so that a planner is written
// once for every kind of graph. It suits planners that spend little of their time listing moves. It
// is a SearchSpace.
class SearchGraph {
 public:
  static constexpr uint64_t kClockInterval = 128;

  virtual ~SearchGraph() = default;
  virtual void ForEachMove(NodeId node, absl::FunctionRef<void(NodeId, double)> visit) const = 0;
  // Never more than the cost to the nearest end, and consistent.
  virtual double Estimate(NodeId node) const = 0;
  virtual bool IsEnd(NodeId node) const = 0;

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    ForEachMove(node, visit);
  }
};

}  // namespace waypost
