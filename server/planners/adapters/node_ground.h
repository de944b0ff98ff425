#pragma once

#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "server/graph/path_shape.h"
#include "server/planners/adapters/timed_ground.h"
#include "server/search/best_first/distance_heuristic.h"

namespace waypost {

// For a kind whose poses are on its nodes.
template <typename AnyView>
class NodeGround final : public TimedGround {
 public:
  NodeGround(const AnyView& view, const Targets& targets, std::unique_ptr<Motion> motion)
      : view_(view),
        targets_(targets),
        distance_(view, view.cost_floor().metric, targets),
        motion_(std::move(motion)) {}

  const Motion& motion() const override { return *motion_; }
  double Estimate(Pose pose) const override { return distance_(pose.node); }
  std::optional<uint32_t> GoalAt(Pose pose) const override {
    const Target* target = targets_.Find(pose.node);
    return target != nullptr ? std::optional(target->goal) : std::nullopt;
  }
  std::vector<PathPoint> PointsOf(std::span<const IntervalSpace::Stop> stops) const override {
    Route route;
    for (const IntervalSpace::Stop& stop : stops) route.push_back({stop.pose.node, stop.edge});
    return ShapePath(view_, route, PathShape::kEveryNode, 0).points;
  }

 private:
  const AnyView& view_;
  const Targets& targets_;
  DistanceHeuristic<AnyView> distance_;
  std::unique_ptr<Motion> motion_;
};

}  // namespace waypost
