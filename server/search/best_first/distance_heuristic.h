#pragma once

#include <algorithm>
#include <functional>
#include <numbers>
#include <optional>

#include "absl/container/inlined_vector.h"
#include "server/base/metric.h"
#include "server/graph/cost_floor.h"
#include "server/graph/grid/grid_view.h"
#include "server/search/targets.h"

namespace waypost {

// Estimates the cost to the nearest target from distance: either straight there, or to the nearest
// shortcut and on from the shortcut that ends nearest. It overestimates by at most the factor that
// the view's CostFloor gives for the metric.
template <typename View>
class DistanceHeuristic {
 public:
  DistanceHeuristic(const View& view, Metric metric, const Targets& targets)
      : view_(view), floor_(view.cost_floor()), metric_(metric) {
    // One box for each goal while that is quick to measure against; the rest share the last.
    for (const Target& target : targets.all()) {
      const size_t slot = std::min<size_t>(target.goal, kMaxBoxes - 1);
      if (slot >= boxes_.size()) boxes_.resize(slot + 1);
      const Point point = view.coordinates(target.node);
      boxes_[slot].Add(point);
      if (floor_.cheapest_shortcut != kInfinity) {
        via_shortcut_ =
            std::min(via_shortcut_, floor_.cheapest_shortcut + Cost(point, floor_.shortcut_exits));
      }
    }
    boxes_.erase(std::remove_if(boxes_.begin(), boxes_.end(), std::mem_fn(&Box::empty)),
                 boxes_.end());
    if constexpr (OfCells<View>) {
      if (metric == Metric::kOctile && targets.size() == 1 && via_shortcut_ == kInfinity) {
        lone_goal_ = view.graph().cell(targets.all().front().node);
      }
    }
  }

  double operator()(NodeId node) const {
    if constexpr (OfCells<View>) {
      if (lone_goal_) {
        const Cell span = view_.graph().cell(node) - *lone_goal_;
        const int dx = std::abs(span.x);
        const int dy = std::abs(span.y);
        return floor_.cost_per_length *
               (std::max(dx, dy) + (std::numbers::sqrt2 - 1) * std::min(dx, dy));
      }
    }
    return ToAnyTarget(node);
  }

 private:
  static constexpr size_t kMaxBoxes = 16;

  double ToAnyTarget(NodeId node) const {
    const Point point = view_.coordinates(node);
    double estimate = Cost(point, boxes_.front());
    for (size_t i = 1; i < boxes_.size(); ++i)
      estimate = std::min(estimate, Cost(point, boxes_[i]));
    if (via_shortcut_ < estimate) {
      estimate = std::min(estimate, via_shortcut_ + Cost(point, floor_.shortcut_entries));
    }
    return estimate;
  }

  double Cost(const Point& point, const Box& box) const {
    return floor_.cost_per_length * Distance(metric_, point, box);
  }

  const View& view_;
  const CostFloor& floor_;
  Metric metric_;
  absl::InlinedVector<Box, 1> boxes_;
  double via_shortcut_ = kInfinity;
  // Set in the commonest case, which whole numbers answer faster.
  std::optional<Cell> lone_goal_;
};

}  // namespace waypost
