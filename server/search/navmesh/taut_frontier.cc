#include "server/search/navmesh/taut_frontier.h"

namespace waypost {

uint32_t TautFrontier::AppendSteps(uint32_t index, Route& route) const {
  const auto first = static_cast<ptrdiff_t>(route.size());
  for (; labels_[index].previous != index; index = labels_[index].previous) {
    Step step = labels_[index].step;
    if (direction_ == Direction::kBackward) {
      step.node = labels_[labels_[index].previous].step.node;
      if (!IsLink(step)) step.edge = view_->mesh().twin(step.edge);
    }
    route.push_back(step);
  }
  if (direction_ == Direction::kForward) std::reverse(route.begin() + first, route.end());
  return index;
}

// Weiszfeld's iteration, along the side. It starts at the foot of the end on dearer ground, which
// the best place is never far from.
double TautFrontier::RefractionShare(const Label& label, SideId exit, Flat aim,
                                     double next_cost) const {
  constexpr int kIterations = 5;
  const Flat from = view_->mesh().start(exit);
  const Flat along = view_->mesh().end(exit) - from;
  const double squared = Dot(along, along);
  if (squared == 0) return 0;
  const Flat source = corners_[LastCorner(label, from + along * 0.5)].at;
  const double source_share = Dot(source - from, along) / squared;
  const double aim_share = Dot(aim - from, along) / squared;
  double share = label.unit_cost > next_cost ? source_share : aim_share;
  for (int i = 0; i < kIterations; ++i) {
    const Flat at = from + along * share;
    const double source_pull = label.unit_cost * Distance(at, aim);
    const double aim_pull = next_cost * Distance(at, source);
    if (source_pull + aim_pull == 0) break;
    share = (source_pull * source_share + aim_pull * aim_share) / (source_pull + aim_pull);
  }
  return std::clamp(share, 0.0, 1.0);
}

}  // namespace waypost
