// Runs sipp and vehicle for a query.

#include <algorithm>
#include <numbers>
#include <utility>

#include "common/status_macros.h"
#include "server/planners/adapters/timed_ground.h"
#include "server/planners/adapters/timetables.h"
#include "server/planners/path_search.h"
#include "server/search/best_first/best_first.h"
#include "server/search/timed/costs_to_go.h"
#include "server/search/timed/interval_space.h"

namespace waypost {
namespace {

template <typename AnyView>
double CellSizeOf([[maybe_unused]] const AnyView& view) {
  if constexpr (OfCells<AnyView>) {
    return view.graph().settings().cell_size;
  } else {
    return 0;
  }
}

// After this many states, the search starts again with the true costs to the goal as its estimate.
constexpr uint64_t kStatesBeforeCostsToGo = 2048;

class TimedSearch final : public PathSearch {
 public:
  TimedSearch(const Problem& problem, const Method& method)
      : problem_(problem),
        method_(method),
        options_(*method.options),
        timing_(*options_.timing),
        view_(problem.indexed.view()),
        forecast_(timing_.departure) {
    problem_.limits.max_cost /= timing_.pace();
    // A square unit counts as the disc round it, whose centre is not its place.
    const Agent& agent = options_.agent;
    const double cell = std::visit([](const auto& kind) { return CellSizeOf(kind); }, view_);
    const double shift = agent.size > 1 ? cell * (agent.size - 1) / 2 : 0;
    for (MovingObstacle obstacle : timing_.obstacles) {
      obstacle.radius += agent.size > 1 ? cell * agent.size / std::numbers::sqrt2 : agent.radius;
      for (TimedPoint& point : obstacle.course) {
        point.position = std::visit(
            [&](const auto& kind) { return kind.graph().InPlane(point.position); }, view_);
        point.position.x -= shift;
        point.position.y -= shift;
      }
      forecast_.Add(std::move(obstacle));
    }
    for (const auto& [from, to, openings] : method.timed_moves) forecast_.Add(from, to, *openings);
  }

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    while (true) {
      if (!space_) {
        if (costs_to_go_ && !costs_to_go_->Continue(pause_at)) return std::nullopt;
        Begin(scratch);
        if (!space_->can_start())
          return SearchResult::NoPath(Outcome::kUnreachable, options_.planner);
      }
      const uint64_t before = scratch.expanded;
      const SearchStatus status = Search(scratch, pause_at);
      expanded += scratch.expanded - before;
      if (status == SearchStatus::kPaused) return std::nullopt;
      if (status != SearchStatus::kFound || IsEnd(last_) || !WantsCostsToGo(scratch))
        return Conclude(status);
      problem_.limits.max_expansions -= scratch.expanded;
      costs_to_go_.emplace(view_, problem_.ends.targets, problem_.ends.start.node);
      space_.reset();
    }
  }

 private:
  void Begin(Scratch& scratch) {
    if (ground_ == nullptr) {
      ground_ = std::visit(
          [&](const auto& kind) { return MakeTimedGround(kind, problem_, method_, scratch); },
          view_);
    }
    seconds_per_cost_ = 1 / timing_.pace();
    for (const auto& [from, to, openings] : method_.timed_moves) {
      // A ride may gain on the goal faster than the agent can by itself.
      const double gain = CostLeft({from}) - CostLeft({to});
      if (openings->duration && gain > 0 && gain != kInfinity) {
        seconds_per_cost_ = std::min(seconds_per_cost_, *openings->duration / gain);
      }
    }
    BeginSearch(options_.max_held_nodes, 0, scratch);
    space_.emplace(ground_->motion(), forecast_, scratch.nodes, options_.max_held_nodes);
  }

  double CostLeft(Pose pose) const {
    const double by_distance = ground_->Estimate(pose);
    return costs_to_go_ ? std::max(by_distance, (*costs_to_go_)(pose.node)) : by_distance;
  }

  bool IsEnd(NodeId state) const {
    const Pose pose = space_->pose(state);
    return ground_->GoalAt(pose) && ground_->motion().MayEndAt(pose);
  }

  // Without obstacles or timetables the search is no larger than one that found those costs. On a
  // continuous graph the poses are not nodes.
  bool WantsCostsToGo(const Scratch& scratch) const {
    return scratch.expanded >= kStatesBeforeCostsToGo && !costs_to_go_ && !forecast_.empty() &&
           !TraitsOf(view_).continuous;
  }

  // Gives kFound for whatever stops it at `last_`.
  SearchStatus Search(Scratch& scratch, Clock::time_point pause_at) {
    const auto estimate = [this](NodeId state) {
      const double cost = CostLeft(space_->pose(state));
      return cost == kInfinity ? cost : seconds_per_cost_ * cost;
    };
    const auto stops_at = [&](NodeId state) {
      last_ = state;
      return space_->full() || IsEnd(state) || WantsCostsToGo(scratch) ||
             (costs_to_go_ && estimate(state) == kInfinity);
    };
    return ContinueSearch(*space_, estimate, {problem_.limits, 1, 1}, stops_at, pause_at, scratch);
  }

  SearchResult Conclude(SearchStatus status) const {
    // A state that leads to no goal comes last, so all that are left are such.
    if (status == SearchStatus::kFound && !IsEnd(last_)) status = SearchStatus::kUnreachable;
    if (space_->full() || (status == SearchStatus::kUnreachable && space_->gave_up())) {
      status = SearchStatus::kOverBudget;
    }
    SearchResult result = status == SearchStatus::kFound ? ResultOf(space_->Trace(last_))
                                                         : NoPathAfter(status, options_.planner);
    result.footprint = space_->footprint();
    return result;
  }

  SearchResult ResultOf(const std::vector<IntervalSpace::Stop>& stops) const {
    auto detail = std::make_shared<ResultDetail>();
    for (const auto& [pose, edge, moment] : stops) {
      detail->moments.push_back({timing_.departure + moment.arrival, moment.wait, moment.speed});
    }
    detail->timed_points = ground_->PointsOf(stops);
    SearchResult result;
    result.outcome = Outcome::kFound;
    result.planner = options_.planner;
    result.cost = stops.back().moment.arrival * timing_.pace();
    result.bound = space_->gave_up() || TraitsOf(view_).continuous ? 0 : 1;
    result.end = stops.back().pose.node;
    result.goal = ground_->GoalAt(stops.back().pose).value_or(0);
    result.detail = std::move(detail);
    return result;
  }

  Problem problem_;
  const Method& method_;
  const PathOptions& options_;
  const Timing& timing_;
  const View& view_;
  std::unique_ptr<TimedGround> ground_;
  Forecast forecast_;
  std::optional<CostsToGo> costs_to_go_;
  double seconds_per_cost_ = 0;
  NodeId last_ = kNoNode;
  std::optional<IntervalSpace> space_;
};

}  // namespace

std::unique_ptr<PathSearch> MakeTimedSearch(const Problem& problem, const Method& method) {
  return std::make_unique<TimedSearch>(problem, method);
}

}  // namespace waypost
