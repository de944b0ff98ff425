#include "server/runtime/toolbox/timed_ground.h"

#include <utility>

#include "server/graph/path_shape.h"
#include "server/search/distance_heuristic.h"
#include "server/search/timed/driver.h"
#include "server/search/timed/walker.h"

namespace waypost {
namespace {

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

}  // namespace

std::unique_ptr<TimedGround> MakeTimedGround(const GridView& view, const Problem& problem,
                                             const Method& method, Scratch& /*scratch*/) {
  const Timing& timing = *method.query->timing;
  const NodeId start = problem.ends.start.node;
  return std::make_unique<NodeGround<GridView>>(
      view, problem.ends.targets,
      timing.vehicle ? *MakeDriver(view, start, timing.pace(), *timing.vehicle)
                     : MakeWalker(view, start, timing.pace()));
}

std::unique_ptr<TimedGround> MakeTimedGround(const WaypointView& view, const Problem& problem,
                                             const Method& method, Scratch& /*scratch*/) {
  return std::make_unique<NodeGround<WaypointView>>(
      view, problem.ends.targets,
      MakeWalker(view, problem.ends.start.node, method.query->timing->pace()));
}

}  // namespace waypost
