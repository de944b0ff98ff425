#pragma once

// Real-time search: an agent looks a little way ahead, moves, and notes how far the goal then
// seems, so that it does not go round in circles. The work for a move does not grow with the graph.
//
// RTA* notes the second best of its choices, which is what coming back would be worth. That suits
// one trip. LRTA* notes the best, which is never too high, so other agents and later trips can use
// it, and the trips converge to a cheapest path. Moving-target search is LRTA* with a value for
// each place of the goal. All reach a goal that can be reached from wherever they may go.
//
// In a hollow of the estimate they wander until they have raised every node of it. The escape of
// LSS-LRTA* searches a region with A*, raises all of it at once, and walks to its best edge.
//
// Korf, "Real-Time Heuristic Search", 1990; Ishida and Korf, "Moving Target Search", 1991; Koenig
// and Sun, "Comparing Real-Time and Incremental Heuristic Search for Real-Time Situated Agents",
// 2009.

#include <cstdint>
#include <vector>

#include "server/search/real_time/learned_costs.h"
#include "server/search/scratch.h"
#include "server/search/search_graph.h"

namespace waypost {

struct Decision {
  // From where the agent is. Empty if every way seems to be a dead end.
  std::vector<NodeId> nodes;
  // What the way from the last of them is thought to cost.
  double remaining = 0;
  uint64_t expanded = 0;
};

// One agent, which is not at its goal.
struct Learner {
  enum class Notes : uint8_t { kBest, kSecondBest };

  const SearchGraph& graph;
  LearnedCosts& learned;
  NodeId node;
  NodeId goal;

  // One move, after looking `depth` moves ahead.
  Decision LookAhead(uint32_t depth, Notes notes) const;
  // The moves out of a region of up to `region` nodes, in a graph of `node_count`.
  Decision Escape(uint32_t region, size_t node_count, Scratch& scratch) const;
  // Carries over what was known for the goal's last place, if one move joins the two.
  void FollowGoalFrom(NodeId old_goal) const;
};

}  // namespace waypost
