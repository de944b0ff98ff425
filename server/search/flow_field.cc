#include "server/search/flow_field.h"

#include <algorithm>

#include "server/search/follow_moves.h"

namespace waypost {

FlowField::FlowField(NodeId goal) : goal_(goal) {
  nodes_.Touch(goal) = {0, goal, false};
  open_.Push(goal, 0);
}

SearchStatus FlowField::Reach(const View& view, NodeId start, const SearchLimits& limits,
                              Clock::time_point pause_at, uint64_t& expanded) {
  return std::visit(
      [&](const auto& kind) { return Grow(kind, nodes_.Touch(start), limits, pause_at, expanded); },
      view);
}

template <typename AnyView>
SearchStatus FlowField::Grow(const AnyView& view, const Node& start, const SearchLimits& limits,
                             Clock::time_point pause_at, uint64_t& expanded) {
  constexpr uint64_t kClockInterval = 256;
  while (!start.settled) {
    if (open_.empty()) return SearchStatus::kUnreachable;
    if (!limits.Affords(range_) || expanded >= limits.max_expansions) {
      return SearchStatus::kOverBudget;
    }
    const NodeId node = open_.Pop();
    Node& state = nodes_.Touch(node);
    if (state.settled) continue;
    state.settled = true;
    const double cost = range_ = state.cost;
    view.ForEachMoveInto(node, [&](NodeId previous, double move_cost) {
      Node& other = nodes_.Touch(previous);
      if (cost + move_cost >= other.cost * (1 - kCostTolerance) || other.settled) return;
      other.cost = cost + move_cost;
      other.next = node;
      open_.Push(previous, other.cost);
    });
    if (++expanded % kClockInterval == 0 && Clock::now() >= pause_at) return SearchStatus::kPaused;
  }
  return limits.Affords(start.cost) ? SearchStatus::kFound : SearchStatus::kOverBudget;
}

Route FlowField::Trace(const View& view, NodeId start) const {
  const auto next = [this](NodeId node) { return nodes_.Get(node).next; };
  return std::visit([&](const auto& kind) { return FollowMoves(kind, start, goal_, next); }, view);
}

// It has looked only at moves into settled nodes.
bool FlowField::Survives(std::span<const NodeId> changed) const {
  return std::ranges::none_of(changed, [this](NodeId node) { return Covers(node); });
}

}  // namespace waypost
