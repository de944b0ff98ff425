#include "server/index/corners/witness_search.h"

#include <algorithm>

namespace waypost {

void WitnessSearch::Begin(uint32_t corner) {
  arcs_ = graph_.ArcsOf(corner);
  longest_ = 0;
  for (const CornerGraph::Arc& arc : arcs_)
    longest_ = std::max(longest_, static_cast<double>(arc.length));
  for (std::vector<Reached>& climb : climbs_) climb.clear();
  climbs_.resize(std::max(climbs_.size(), arcs_.size()));
  spread_arc_ = SIZE_MAX;
}

const std::vector<WitnessSearch::Reached>& WitnessSearch::Climb(size_t arc) {
  constexpr size_t kPatience = 96;
  std::vector<Reached>& reached = climbs_[arc];
  if (!reached.empty()) return reached;
  const double limit = static_cast<double>(arcs_[arc].length) + longest_;
  lengths_.Reset(graph_.MostCorners());
  open_.Clear();
  lengths_.Open(arcs_[arc].high, 0, 0);
  open_.Push(arcs_[arc].high, 0);
  while (!open_.empty()) {
    const uint32_t corner = open_.Pop();
    if (lengths_.closed(corner)) continue;
    lengths_.Close(corner);
    const double base = reached.emplace_back(Reached{corner, lengths_[corner].cost}).length;
    if (reached.size() > kPatience) continue;
    work_ -= 16 + std::ssize(graph_.ArcsOf(corner));
    for (const CornerGraph::Arc& up : graph_.ArcsOf(corner)) {
      const double length = base + static_cast<double>(up.length);
      if (length > limit || length >= lengths_.cost(up.high)) continue;
      lengths_.Open(up.high, length, corner);
      open_.Push(up.high, length);
    }
  }
  return reached;
}

bool WitnessSearch::Find(size_t one, size_t other) {
  const uint64_t length = uint64_t{arcs_[one].length} + arcs_[other].length;
  const auto [low, high] =
      std::minmax({uint32_t{arcs_[one].high}, uint32_t{arcs_[other].high}},
                  [this](uint32_t a, uint32_t b) { return graph_.Rank(a) < graph_.Rank(b); });
  work_ -= 8;
  for (const CornerGraph::Arc& arc : graph_.ArcsOf(low)) {
    if (arc.high == high && arc.length <= length) return true;
  }
  if (std::exchange(spread_arc_, one) != one) {
    spread_.Reset(graph_.MostCorners());
    for (const Reached& each : Climb(one)) spread_.Open(each.corner, each.length, 0);
  }
  const std::vector<Reached>& climb = Climb(other);
  work_ -= std::ssize(climb) / 4;
  return std::ranges::any_of(climb, [&](const Reached& each) {
    return spread_.cost(each.corner) + each.length <= static_cast<double>(length);
  });
}

}  // namespace waypost
