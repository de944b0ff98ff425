// Runs sipp and vehicle for a query.

#include <algorithm>
#include <utility>

#include "server/base/status_macros.h"
#include "server/runtime/toolbox/timed_ground.h"
#include "server/runtime/toolbox/timetables.h"
#include "server/runtime/toolbox/toolbox.h"
#include "server/search/best_first.h"
#include "server/search/timed/driver.h"
#include "server/search/timed/interval_space.h"

namespace waypost {
namespace {

class TimedSearch final : public PathSearch {
 public:
  TimedSearch(const Problem& problem, const Method& method)
      : problem_(problem),
        method_(method),
        query_(*method.query),
        timing_(*query_.timing),
        view_(problem.profile.view()),
        forecast_(timing_.departure),
        seconds_per_cost_(1 / timing_.pace()) {
    problem_.limits.max_cost /= timing_.pace();
    for (MovingObstacle obstacle : timing_.obstacles) {
      obstacle.radius += query_.agent.radius;
      if (const auto* cells = std::get_if<GridView>(&view_)) {
        for (TimedPoint& point : obstacle.course) {
          point.position.z = cells->graph().settings().origin.z;
        }
      }
      forecast_.Add(std::move(obstacle));
    }
  }

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    if (!space_) {
      Prepare(scratch);
      BeginSearch(query_.max_held_nodes, 0, scratch);
      space_.emplace(ground_->motion(), forecast_, scratch.nodes, query_.max_held_nodes);
      if (!space_->can_start()) return Plan::NoPath(Outcome::kUnreachable, query_.planner);
    }
    const auto estimate = [this](NodeId state) {
      return seconds_per_cost_ * ground_->Estimate(space_->pose(state));
    };
    NodeId last = kNoNode;
    const auto stops_at = [&](NodeId state) {
      const Pose pose = space_->pose(last = state);
      return space_->full() || (ground_->GoalAt(pose) && ground_->motion().MayEndAt(pose));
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
  void Prepare(Scratch& scratch) {
    ground_ = std::visit(
        [&](const auto& kind) { return MakeTimedGround(kind, problem_, method_, scratch); }, view_);
    const std::vector<TimedMove> moves = *FindTimedMoves(view_, timing_);
    for (const auto& [from, to, openings] : moves) {
      forecast_.Add(from, to, *openings);
      // A ride may gain on the goal faster than the agent can by itself.
      const double gain = ground_->Estimate({from}) - ground_->Estimate({to});
      if (openings->duration && gain > 0) {
        seconds_per_cost_ = std::min(seconds_per_cost_, *openings->duration / gain);
      }
    }
  }

  Plan PlanOf(const std::vector<IntervalSpace::Stop>& stops) const {
    auto detail = std::make_shared<PlanDetail>();
    for (const auto& [pose, edge, moment] : stops) {
      detail->moments.push_back({timing_.departure + moment.arrival, moment.wait, moment.speed});
    }
    detail->timed_points = ground_->PointsOf(stops);
    Plan plan;
    plan.outcome = Outcome::kFound;
    plan.planner = query_.planner;
    plan.cost = stops.back().moment.arrival * timing_.pace();
    plan.bound = space_->gave_up() || TraitsOf(view_).continuous ? 0 : 1;
    plan.end = stops.back().pose.node;
    plan.goal = ground_->GoalAt(stops.back().pose).value_or(0);
    plan.detail = std::move(detail);
    return plan;
  }

  Problem problem_;
  const Method& method_;
  const PathQuery& query_;
  const Timing& timing_;
  const View& view_;
  std::unique_ptr<TimedGround> ground_;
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
  return std::make_unique<TimedSearch>(problem, method);
}

}  // namespace waypost
