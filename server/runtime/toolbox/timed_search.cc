// Runs sipp and vehicle for a query.

#include <algorithm>
#include <utility>

#include "server/base/status_macros.h"
#include "server/graph/path_shape.h"
#include "server/runtime/toolbox/arena.h"
#include "server/runtime/toolbox/timetables.h"
#include "server/runtime/toolbox/toolbox.h"
#include "server/search/best_first.h"
#include "server/search/timed/driver.h"
#include "server/search/timed/interval_space.h"
#include "server/search/timed/walker.h"

namespace waypost {
namespace {

std::unique_ptr<Motion> MotionOf(const View& view, const EndPoints& ends, const Timing& timing) {
  if (timing.vehicle) {
    return *MakeDriver(std::get<GridView>(view), ends.start.node, timing.pace(), *timing.vehicle);
  }
  const Mesh* mesh = MeshOf(view);
  if (mesh == nullptr) return MakeWalker(view, ends.start.node, timing.pace());
  return MakeWalker(MeshSpace{std::get<WaypointView>(view),
                              {ends.start.node, mesh->ToSpot(ends.start.at)},
                              ends.arrivals},
                    timing.pace());
}

class TimedSearch final : public PathSearch {
 public:
  TimedSearch(const Problem& problem, const PathQuery& query)
      : problem_(problem),
        query_(query),
        timing_(*query.timing),
        view_(problem.profile.view()),
        arena_(MakeArena(view_, problem.ends)),
        motion_(MotionOf(view_, problem.ends, timing_)),
        forecast_(timing_.departure),
        seconds_per_cost_(1 / timing_.pace()) {
    problem_.limits.max_cost /= timing_.pace();
    for (MovingObstacle obstacle : timing_.obstacles) {
      obstacle.radius += query.agent.radius;
      if (const auto* cells = std::get_if<GridView>(&view_)) {
        for (TimedPoint& point : obstacle.course) {
          point.position.z = cells->graph().settings().origin.z;
        }
      }
      forecast_.Add(std::move(obstacle));
    }
    const std::vector<TimedMove> moves = *FindTimedMoves(view_, timing_);
    for (const auto& [from, to, openings] : moves) {
      forecast_.Add(from, to, *openings);
      // A ride may gain on the goal faster than the agent can by itself.
      const double gain = arena_->Estimate(from) - arena_->Estimate(to);
      if (openings->duration && gain > 0) {
        seconds_per_cost_ = std::min(seconds_per_cost_, *openings->duration / gain);
      }
    }
  }

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    if (!space_) {
      BeginSearch(query_.max_held_nodes, 0, scratch);
      space_.emplace(*motion_, forecast_, scratch.nodes, query_.max_held_nodes);
      if (!space_->can_start()) return Plan::NoPath(Outcome::kUnreachable, query_.planner);
    }
    const auto estimate = [this](NodeId state) {
      return seconds_per_cost_ * arena_->Estimate(space_->pose(state).node);
    };
    NodeId last = kNoNode;
    const auto stops_at = [&](NodeId state) {
      const Pose pose = space_->pose(last = state);
      return space_->full() || (arena_->IsEnd(pose.node) && motion_->MayEndAt(pose));
    };
    const uint64_t before = scratch.expanded;
    SearchStatus status =
        ContinueSearch(*space_, estimate, {problem_.limits, 1, 1}, stops_at, pause_at, scratch);
    expanded += scratch.expanded - before;
    if (status == SearchStatus::kPaused) return std::nullopt;
    if (space_->full() || (status == SearchStatus::kUnreachable && space_->gave_up())) {
      status = SearchStatus::kOverBudget;
    }
    Plan plan = status == SearchStatus::kFound ? PlanOf(space_->Trace(last))
                                               : NoPathAfter(status, query_.planner);
    plan.footprint = space_->footprint();
    return plan;
  }

 private:
  Plan PlanOf(const std::vector<IntervalSpace::Stop>& stops) const {
    auto detail = std::make_shared<PlanDetail>();
    Route route;
    for (const auto& [pose, edge, moment] : stops) {
      route.push_back({pose.node, edge});
      detail->moments.push_back({timing_.departure + moment.arrival, moment.wait, moment.speed});
    }
    detail->timed_points = PointsOf(route, stops.back().pose);
    Plan plan;
    plan.outcome = Outcome::kFound;
    plan.planner = query_.planner;
    plan.cost = stops.back().moment.arrival * timing_.pace();
    plan.bound = space_->gave_up() || MeshOf(view_) != nullptr ? 0 : 1;
    plan.end = route.back().node;
    plan.goal = problem_.ends.targets.Find(plan.end)->goal;
    if (MeshOf(view_) != nullptr) {
      plan.goal = problem_.ends.arrivals.On(plan.end)[stops.back().pose.manner].goal;
    }
    plan.detail = std::move(detail);
    return plan;
  }

  // One for each step.
  std::vector<PathPoint> PointsOf(const Route& route, Pose end) const {
    const Mesh* mesh = MeshOf(view_);
    if (mesh == nullptr) {
      return std::visit(
          [&](const auto& kind) { return ShapePath(kind, route, PathShape::kEveryNode, 0).points; },
          view_);
    }
    const WaypointGraph& graph = std::get<WaypointView>(view_).graph();
    NodeId from = problem_.ends.start.node;
    std::vector<PathPoint> points{{problem_.ends.start.at, from}};
    for (const Step& step : std::span(route).subspan(1)) {
      const Edge& edge = graph.edge({from, step.edge});
      const PolygonId crossed = mesh->PolygonOfEdge(std::exchange(from, step.node), step.edge);
      points.push_back({motion_->PositionOf(step.node == end.node ? end : Pose{step.node}),
                        crossed != kNoNode ? crossed : mesh->stop(step.node).polygon,
                        edge.needs | graph.area_table().needs(edge.area), edge.area,
                        crossed == kNoNode});
    }
    return points;
  }

  Problem problem_;
  const PathQuery& query_;
  const Timing& timing_;
  const View& view_;
  std::unique_ptr<Arena> arena_;
  std::unique_ptr<Motion> motion_;
  Forecast forecast_;
  double seconds_per_cost_;
  std::optional<IntervalSpace> space_;
};

}  // namespace

absl::Status CheckTimingOn(const View& view, const PathQuery& query) {
  if (query.timing == nullptr) return absl::OkStatus();
  const Timing& timing = *query.timing;
  RETURN_IF_ERROR(FindTimedMoves(view, timing).status());
  if (!timing.vehicle) return absl::OkStatus();
  return MakeDriver(std::get<GridView>(view), 0, timing.pace(), *timing.vehicle).status();
}

std::unique_ptr<PathSearch> MakeTimedSearch(const Problem& problem, const Method& method) {
  return std::make_unique<TimedSearch>(problem, *method.query);
}

}  // namespace waypost
