#include "server/index/components.h"

#include <algorithm>

#include "server/base/disjoint_sets.h"

namespace waypost {

Components::Components(const View& view) {
  std::visit([this](const auto& kind) { Survey(kind); }, view);

  run_ends_.shrink_to_fit();
}

std::shared_ptr<const Components> Components::Quick(const View& view) {
  Components lasting;
  lasting.lasting_ = true;
  return std::make_shared<const Components>(TraitsOf(view).quick_view ? lasting : Components(view));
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
  DisjointSets sets;
  first_run_.push_back(0);
  for (int y = 0; y < open.height(); ++y) {
    const uint32_t row = first_run_.back();
    uint32_t above = y == 0 ? row : first_run_[first_run_.size() - 2];
    for (int x = open.Next(0, y, true); x < open.width();) {
      const int end = open.Next(x, y, false);
      const uint32_t run = sets.Add();
      run_starts.push_back(x);
      run_ends_.push_back(end);
      while (above < row && run_ends_[above] + reach <= x) ++above;
      for (uint32_t other = above; other < row && run_starts[other] < end + reach; ++other) {
        sets.Join(run, other);
      }
      x = open.Next(end, y, true);
    }
    first_run_.push_back(sets.size());
  }
  for (const Edge& link : grid_->links()) {
    if (view.LinkCost(link) != kInfinity) sets.Join(Member(link.from), Member(link.to));
  }
  labels_ = std::move(sets).Roots();
}

template <typename AnyView>
void Components::Survey(const AnyView& view) {
  DisjointSets sets(UsedNodeCount(view));
  for (NodeId node = 0; node < sets.size(); ++node) {
    view.ForEachMove(node, [&](NodeId next, double /*cost*/) { sets.Join(node, next); });
  }
  labels_ = std::move(sets).Roots();
}

}  // namespace waypost
