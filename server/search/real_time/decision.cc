#include "server/search/real_time/decision.h"

#include <algorithm>

#include "server/search/best_first/best_first.h"
#include "server/search/best_first/local_graph.h"
#include "server/search/real_time/minimin.h"

namespace waypost {
namespace {

// Moves looked at; a few milliseconds.
constexpr uint64_t kMostLookAhead = 40'000;

double Belief(const Learner& learner, NodeId node) {
  const double* value = learner.learned.Find(node, learner.goal);
  return std::max(learner.graph.Estimate(node), value == nullptr ? 0 : *value);
}

// Leaves out known dead ends.
struct HopefulSpace {
  static constexpr uint64_t kClockInterval = 1024;
  const Learner& learner;

  template <typename Visit>
  void Expand(NodeId node, NodeId /*parent*/, Visit visit) const {
    learner.graph.ForEachMove(node, [&](NodeId next, double cost) {
      if (Belief(learner, next) != kInfinity) visit(next, cost);
    });
  }
};

// Raises each node to the cost of its best way out of the region, by a search inward from one more
// node that stands for all outside.
void RaiseRegion(const Learner& learner, const std::vector<NodeId>& region, Scratch& scratch) {
  const auto outside = static_cast<NodeId>(region.size());
  std::vector<std::vector<LocalGraph::Arc>> arcs_into(region.size() + 1);
  for (NodeId from = 0; from < outside; ++from) {
    learner.graph.ForEachMove(region[from], [&](NodeId next, double cost) {
      const auto place = std::ranges::lower_bound(region, next);
      if (place != region.end() && *place == next) {
        arcs_into[static_cast<size_t>(place - region.begin())].push_back({from, cost});
      } else if (const double beyond = Belief(learner, next); beyond != kInfinity) {
        arcs_into[outside].push_back({from, cost + beyond});
      }
    });
  }
  LocalGraph backward;
  for (const auto& arcs : arcs_into) {
    for (const LocalGraph::Arc& arc : arcs) backward.AddArc(arc.to, arc.cost);
    backward.EndNode();
  }
  SearchAll(backward, backward.node_count(), outside, scratch);
  for (NodeId member = 0; member < outside; ++member) {
    learner.learned.Raise(region[member], learner.goal, scratch.nodes.cost(member));
  }
}

}  // namespace

Decision Learner::LookAhead(uint32_t depth, Notes notes) const {
  Minimin minimin(graph, {.max_moves = kMostLookAhead});
  Decision decision;
  double best = kInfinity;
  double second_best = kInfinity;
  NodeId chosen = kNoNode;
  graph.ForEachMove(node, [&](NodeId next, double cost) {
    if (next == node) return;
    const double* value = learned.Find(next, goal);
    const double beyond = value != nullptr ? Belief(*this, next) : minimin.Value(next, depth - 1);
    if (next != chosen) second_best = std::min(second_best, std::max(best, cost + beyond));
    if (cost + beyond >= best) return;
    best = cost + beyond;
    chosen = next;
    decision.remaining = beyond;
  });
  if (notes == Notes::kBest) {
    learned.Raise(node, goal, best);
  } else {
    learned.Set(node, goal, second_best);
  }
  if (chosen != kNoNode) decision.nodes = {node, chosen};
  decision.expanded = 1 + minimin.expanded();
  return decision;
}

Decision Learner::Escape(uint32_t region, size_t node_count, Scratch& scratch) const {
  std::vector<NodeId> taken;
  const auto is_end = [&](NodeId next) { return graph.IsEnd(taken.emplace_back(next)); };
  BeginSearch(node_count, node, scratch);
  const SearchStatus status = ContinueSearch(
      HopefulSpace{*this}, [this](NodeId next) { return Belief(*this, next); },
      {.limits = {.max_expansions = region}}, is_end, Clock::time_point::max(), scratch);
  Decision decision{.nodes = {}, .expanded = scratch.expanded};
  if (status != SearchStatus::kUnreachable) {
    decision.nodes = TraceNodes(taken.back(), scratch.nodes);
    taken.pop_back();
  }
  std::ranges::sort(taken);
  taken.erase(std::unique(taken.begin(), taken.end()), taken.end());
  RaiseRegion(*this, taken, scratch);
  if (!decision.nodes.empty()) decision.remaining = Belief(*this, decision.nodes.back());
  return decision;
}

void Learner::FollowGoalFrom(NodeId old_goal) const {
  // No way to one place is cheaper than the way to another, less the move between them.
  const auto carry = [this](NodeId unknown, NodeId known) {
    const double* value = learned.Find(node, known);
    if (value == nullptr) return;
    graph.ForEachMove(unknown, [&, known_cost = *value](NodeId next, double cost) {
      if (next == known) learned.Raise(node, unknown, known_cost - cost);
    });
  };
  carry(goal, old_goal);
  carry(old_goal, goal);
}

}  // namespace waypost
