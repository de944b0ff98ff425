#include "server/search/real_time/minimin.h"

#include <algorithm>
#include <span>

namespace waypost {

double Minimin::Value(NodeId node, uint32_t depth) {
  const double estimate = graph_.Estimate(node);
  alpha_ = kInfinity;
  explored_.clear();
  Explore({estimate, 0, node}, depth);
  return moves_ < options_.max_moves ? alpha_ : estimate;
}

void Minimin::Explore(const Reach& reach, uint32_t depth) {
  if (options_.prunes && !Cheaper(reach.total, alpha_)) return;
  if (depth == 0 || graph_.IsEnd(reach.node)) {
    alpha_ = std::min(alpha_, reach.total);
    return;
  }
  double& cheapest = explored_.try_emplace({reach.node, depth}, kInfinity).first->second;
  if (!Cheaper(reach.cost, cheapest) || moves_ >= options_.max_moves) return;
  cheapest = reach.cost;
  ++expanded_;

  const size_t first = waiting_.size();
  graph_.ForEachMove(reach.node, [&](NodeId next, double cost) {
    waiting_.push_back({reach.cost + cost + graph_.Estimate(next), reach.cost + cost, next});
  });
  moves_ += waiting_.size() - first;
  if (options_.orders) std::ranges::sort(std::span(waiting_).subspan(first), {}, &Reach::total);
  for (size_t i = first, end = waiting_.size(); i < end; ++i)
    Explore(Reach(waiting_[i]), depth - 1);
  waiting_.resize(first);
}

}  // namespace waypost
