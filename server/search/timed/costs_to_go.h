#pragma once

#include <algorithm>
#include <memory>

#include "server/graph/view.h"
#include "server/search/scratch.h"
#include "server/search/search_limits.h"
#include "server/search/targets.h"

namespace waypost {

// The cost from nodes to the nearest target when nothing is in the way, by Dijkstra's algorithm
// backward. As an estimate it keeps a timed search out of dead ends, where an obstacle that repeats
// would give it new states without end.
//
// Silver, "Cooperative Pathfinding", 2005.
class CostsToGo {
 public:
  // The view must outlive it.
  CostsToGo(const View& view, const Targets& targets, NodeId start);

  // Goes on to twice the cost of the start. Gives false if it paused.
  bool Continue(Clock::time_point pause_at);

  // Consistent, and never too high. Infinite if no target can be reached.
  double operator()(NodeId node) const { return std::min(scratch_->nodes.cost(node), radius_); }

 private:
  const View& view_;
  const NodeId start_;
  const std::unique_ptr<Scratch> scratch_ = std::make_unique<Scratch>();
  // The costs up to this are final.
  double radius_ = 0;
};

}  // namespace waypost
