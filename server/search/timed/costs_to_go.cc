#include "server/search/timed/costs_to_go.h"

#include "server/search/best_first/best_first.h"

namespace waypost {

CostsToGo::CostsToGo(const View& view, const Targets& targets, NodeId start)
    : view_(view), start_(start) {
  BeginSearch(NodeCount(view), targets.all().front().node, *scratch_);
  for (const Target& target : targets.all().subspan(1)) {
    scratch_->nodes.Open(target.node, 0, target.node);
    scratch_->open.Push(target.node, 0);
  }
}

bool CostsToGo::Continue(Clock::time_point pause_at) {
  const auto is_far_enough = [this](NodeId node) {
    radius_ = scratch_->nodes.cost(node);
    return radius_ > 2 * scratch_->nodes.cost(start_);
  };
  const SearchStatus status = std::visit(
      [&]<typename AnyView>(const AnyView& kind) {
        return ContinueSearch(BackwardSpace<AnyView>{kind}, ZeroHeuristic(), {}, is_far_enough,
                              pause_at, *scratch_);
      },
      view_);
  if (status == SearchStatus::kUnreachable) radius_ = kInfinity;
  return status != SearchStatus::kPaused;
}

}  // namespace waypost
