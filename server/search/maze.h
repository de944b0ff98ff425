#pragma once

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "server/graph/types.h"

namespace waypost {

// One errand in a graph of any kind, for the planners whose time goes elsewhere than to listing
// moves. It is a SearchSpace.
class Maze {
 public:
  static constexpr uint64_t kClockInterval = 128;

  virtual ~Maze() = default;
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
