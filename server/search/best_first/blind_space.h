#pragma once

// Breadth-first and depth-first search are the best-first loop with other costs. If each move costs
// 1, the path has the fewest moves. If each costs 0, all keys tie, so the open list is a stack and
// the path is the first one met.
//
// Choose the first where only steps count, as in a puzzle, and the second where any path will do.

#include "server/search/best_first/best_first.h"

namespace waypost {

template <SearchSpace Space>
struct BlindSpace {
  static constexpr uint64_t kClockInterval = Space::kClockInterval;
  const Space& moves;
  double cost_of_any_move;

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    moves.Expand(node, node, [&](NodeId next, double /*cost*/) { visit(next, cost_of_any_move); });
  }
};

}  // namespace waypost
