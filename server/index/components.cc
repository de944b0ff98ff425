#include "server/index/components.h"

#include <algorithm>
#include <numeric>

namespace waypost {

Components::Components(const View& view) {
  std::visit([this](const auto& kind) { Survey(kind); }, view);
  // A member's parent comes before it, so one pass leaves each with its root.
  for (uint32_t& label : labels_) label = labels_[label];
  labels_.shrink_to_fit();
  run_ends_.shrink_to_fit();
}

uint32_t Components::Member(NodeId node) const {
  if (grid_ == nullptr) return node;
  const Cell cell = grid_->cell(node);
  const auto row = static_cast<size_t>(cell.y);
  const auto runs = run_ends_.begin();
  return static_cast<uint32_t>(
      std::upper_bound(runs + first_run_[row], runs + first_run_[row + 1], cell.x) - runs);
}

void Components::Survey(const GridView& view) {
  grid_ = &view.graph();
  const BitGrid& open = view.open();
  const int reach = view.corner_rule() == CornerRule::kCutBoth ? 1 : 0;
  std::vector<int> run_starts;
  first_run_.push_back(0);
  for (int y = 0; y < open.height(); ++y) {
    const uint32_t row = first_run_.back();
    uint32_t above = y == 0 ? row : first_run_[first_run_.size() - 2];
    for (int x = open.Next(0, y, true); x < open.width();) {
      const int end = open.Next(x, y, false);
      const auto run = static_cast<uint32_t>(labels_.size());
      labels_.push_back(run);
      run_starts.push_back(x);
      run_ends_.push_back(end);
      while (above < row && run_ends_[above] + reach <= x) ++above;
      for (uint32_t other = above; other < row && run_starts[other] < end + reach; ++other) {
        Join(run, other);
      }
      x = open.Next(end, y, true);
    }
    first_run_.push_back(static_cast<uint32_t>(labels_.size()));
  }
  for (const Edge& link : grid_->links()) {
    if (view.LinkCost(link) != kInfinity) Join(Member(link.from), Member(link.to));
  }
}

void Components::Survey(const WaypointView& view) {
  labels_.resize(view.node_count());
  std::iota(labels_.begin(), labels_.end(), 0);
  for (NodeId node = 0; node < view.node_count(); ++node) {
    view.ForEachMove(node, [&](NodeId next, double /*cost*/) { Join(node, next); });
  }
}

uint32_t Components::Root(uint32_t member) {
  while (labels_[member] != member) {
    labels_[member] = labels_[labels_[member]];
    member = labels_[member];
  }
  return member;
}

void Components::Join(uint32_t a, uint32_t b) {
  a = Root(a);
  b = Root(b);
  labels_[std::max(a, b)] = std::min(a, b);
}

}  // namespace waypost
