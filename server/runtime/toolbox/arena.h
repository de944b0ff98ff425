#pragma once

#include <memory>
#include <span>

#include "server/runtime/end_points.h"
#include "server/runtime/plan.h"
#include "server/search/maze.h"

namespace waypost {

// The maze of one query, and the way back from its nodes to a plan. The view and the ends must
// outlive it.
class Arena : public Maze {
 public:
  virtual NodeId start() const = 0;
  virtual size_t node_count() const = 0;
  // The nodes lead from the start by single moves. A plan that stops short of the goal is partial.
  // It has no planner or bound.
  virtual Plan PlanAlong(std::span<const NodeId> nodes) const = 0;
};

// Without `estimates` it estimates 0.
std::unique_ptr<Arena> MakeArena(const View& view, const EndPoints& ends, bool estimates = true);

}  // namespace waypost
