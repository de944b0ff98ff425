#include "server/runtime/plans/agent_plan.h"

#include <algorithm>
#include <numbers>
#include <utility>

#include "server/runtime/path_reply.h"
#include "server/runtime/query_check.h"
#include "server/runtime/toolbox/itinerary.h"

namespace waypost {
namespace {

// Two versions may sum the moves of one long route in different ways.
constexpr double kRouteTolerance = 100 * kCostTolerance;
// The most that smoothing can shorten a route by, which it does on a four-way grid.
constexpr double kMostSmoothing = std::numbers::sqrt2;

bool ClearlyCheaper(double cost, double than) { return cost < than * (1 - kRouteTolerance); }

Flat FromAbove(const View& view, const Point& point) {
  return ToSpot(point, std::visit([](const auto& kind) { return kind.graph().up_axis(); }, view))
      .at;
}

double CheapestNewPathBetween(const SceneChange& change, const View& view, const EndPoints& ends,
                              NodeId goal) {
  const NodeId start = ends.start.node;
  if (!change.delta.lowered || start == kNoNode || goal == kNoNode) return kInfinity;
  if (change.unknown) return 0;
  return std::visit(
      [&](const auto& kind) {
        const auto box = [&](NodeId node, const Point& at) {
          if (!kind.graph().kTraits.continuous) return BoxAt(kind, node);
          const Flat flat = FromAbove(view, at);
          return Box{{flat.x, flat.y}, {flat.x, flat.y}};
        };
        return CheapestThrough(change.delta, kind, box(start, ends.start.at),
                               box(goal, ends.goals.front().at));
      },
      view);
}

}  // namespace

AgentPlan::AgentPlan(uint64_t id, const PlanSpec& spec, PathQuery query, PlanServices& services)
    : id_(id),
      planner_(spec.planner),
      query_(std::move(query)),
      services_(services),
      kept_(services) {
  if (!IsRealTime(planner_)) return;
  stepper_ =
      std::make_unique<Stepper>(planner_, spec.real_time.value_or(RealTimeOptions()), services);
}

// Of several reasons, the agent is told the first in their order.
void AgentPlan::Owe(PlanReason reason) { owed_ = std::min(owed_.value_or(reason), reason); }

void AgentPlan::Forget() {
  course_ = {};
  itinerary_ = nullptr;
  kept_.LeaveCrowd();
  kept_.GiveUpRepairs();
}

std::optional<PlanUpdate> AgentPlan::Review(const Orders& orders,
                                            const absl::StatusOr<Pinned>& pinned) {
  sequence_ = orders.sequence;
  const bool moved = std::exchange(query_.start, orders.start) != orders.start;
  const bool goal_moved = std::exchange(query_.goals.front(), orders.goal) != orders.goal;
  absl::Status status = pinned.status();
  if (status.ok()) {
    if (!moved && !goal_moved && pinned->profile->scene() == scene_) return std::nullopt;
    // An edit may have removed a waypoint that they name.
    status = CheckLocation("start", orders.start, *pinned->snapshot);
    status.Update(CheckLocation("goal", orders.goal, *pinned->snapshot));
  }
  if (!status.ok()) {
    if (moved || goal_moved) Owe(moved ? PlanReason::kMoved : PlanReason::kGoalMoved);
    return Fail(std::move(status));
  }

  const std::shared_ptr<const Scene> before = std::exchange(scene_, pinned->profile->scene());
  std::shared_ptr<const SceneChange> change;
  if (before != nullptr && before != scene_) {
    change = services_.changes.Between(*before, *scene_);
    if (change == nullptr) {
      Forget();
      Owe(PlanReason::kBroken);
    }
  }
  ReviewEnds(before.get(), *pinned, moved, goal_moved);
  if (before == nullptr) doubted_ = true;
  if (change != nullptr) ReviewChange(*change, *before);

  const bool gregarious = planner_ == PlannerKind::kAuto || planner_ == PlannerKind::kFlowField;
  if (needs_search() && gregarious && goal() != kNoNode) kept_.StartWaiting(*scene_, goal());
  return std::nullopt;
}

// An end may also come to another node because an edit changed where it snaps to.
void AgentPlan::ReviewEnds(const Scene* before, const Pinned& pinned, bool moved, bool goal_moved) {
  const NodeId old_start = ends_.start.node;
  const NodeId old_goal = goal();
  const bool had_course = !course_.empty();
  const auto displace = [&](bool commanded, PlanReason reason) {
    if (commanded || had_course) Owe(commanded ? reason : PlanReason::kBroken);
    doubted_ = true;
  };
  ends_ = LocateEnds(scene_->view, query_);
  if (query_.prefer_connected && ends_.start.node != kNoNode) {
    ConnectEnds(scene_->view, query_, {services_.indexer.ExactHierarchy(pinned)}, ends_);
  }
  if (ends_.start.node != old_start &&
      !(had_course && course_.Advance(before->view, ends_.start.node))) {
    course_ = {};
    displace(moved, PlanReason::kMoved);
  }
  const bool on_leg = !course_.empty() && sent_.ok() && *sent_ == Outcome::kPartial;
  if (on_leg && ends_.start.node == course_.end()) Owe(PlanReason::kMoved);
  if (!on_leg || goal_moved || goal() != old_goal) itinerary_ = nullptr;
  if (TraitsOf(scene_->view).continuous) {
    course_.SetPosition(FromAbove(scene_->view, ends_.start.at));
    // A polygon may be large, so a goal that stays on its own has moved all the same.
    if (goal_moved && goal() != kNoNode) Owe(PlanReason::kGoalMoved);
  }
  if (goal() != old_goal) {
    kept_.LeaveCrowd();
    if (planner_ != PlannerKind::kLpa) kept_.GiveUpRepairs();  // Its root is the start.
    displace(goal_moved, PlanReason::kGoalMoved);
  }
}

void AgentPlan::ReviewChange(const SceneChange& change, const Scene& before) {
  kept_.Notice(change, *scene_);
  const Delta& delta = change.delta;
  if (delta.empty()) return;
  const View& view = scene_->view;
  if (itinerary_ != nullptr &&
      (change.unknown || change.sweeping || delta.nodes_changed ||
       itinerary_->Crosses(change.nodes) ||
       ClearlyCheaper(CheapestNewPathBetween(change, view, ends_, goal()),
                      course_.Cost(before.view) + itinerary_->remaining_cost()))) {
    itinerary_ = nullptr;
  }
  const double cheapest_new =
      CheapestNewPathBetween(change, view, ends_, course_.empty() ? goal() : course_.end());
  if (course_.empty()) {
    const SearchLimits limits{.max_cost = query_.max_cost.value_or(kInfinity)};
    // A new way that is too dear still makes "unreachable" untrue.
    const bool matters =
        limits.Affords(cheapest_new) || !sent_.ok() || *sent_ != Outcome::kBudgetExhausted;
    if ((cheapest_new != kInfinity && matters) || delta.nodes_changed) doubted_ = true;
    return;
  }

  const double old_cost = course_.Cost(before.view);
  course_.Carry(before.view, view, delta.nodes_changed, cheapest_new);
  const double cost = course_.Cost(view);
  if (ClearlyCheaper(old_cost, cost)) {
    course_ = {};
    Owe(PlanReason::kBroken);
  } else if (goes_by_legs()) {
    return;
  } else if (ClearlyCheaper(cost, old_cost)) {
    Owe(PlanReason::kBettered);
  } else if (ClearlyCheaper(cheapest_new, course_.smoothed() ? cost * kMostSmoothing : cost)) {
    doubted_ = true;
  }
}

std::unique_ptr<Replan> AgentPlan::BeginSearch(const Pinned& pinned) {
  const Corridor* corridor = nullptr;
  if (planner_ == PlannerKind::kChase && owed_ == PlanReason::kGoalMoved) {
    corridor = &course_.corridor(scene_->view);
    if (corridor->route.empty()) corridor = nullptr;
  }
  if (course_.empty() || ends_.start.node != course_.end()) itinerary_ = nullptr;
  return std::make_unique<Replan>(
      Replan::Errand{planner_, query_, ends_, kept_, corridor, stepper_.get(), itinerary_}, pinned,
      services_.indexer);
}

std::optional<PlanUpdate> AgentPlan::Conclude(Plan plan, const Replan& search,
                                              std::chrono::nanoseconds time) {
  kept_.StopWaiting();
  doubted_ = false;
  if (stepper_ != nullptr && !plan.has_path()) stepper_->Halt();
  const View& view = scene_->view;
  PathReply reply;
  std::vector<MeshLeg> legs;
  const double saving = DescribePlan(view, query_, ends_, plan, reply, &legs);
  Course fresh;
  if (plan.has_path()) {
    // A corridor's costs are those of its moves.
    const double moves = plan.turns.empty() ? plan.cost : WalkCost(view, plan.route);
    fresh = Course({std::move(plan.route), moves, plan.bound > 0 ? moves / plan.bound : 0});
    double cost = plan.cost - saving;
    if (!plan.turns.empty()) {
      fresh.SetPulled(std::move(legs));
      fresh.SetPosition(plan.turns.front().at);
      cost = fresh.Cost(view);
    }
    if (ClearlyCheaper(cost, course_.Cost(view))) Owe(PlanReason::kBettered);
  } else if (!sent_.ok() || *sent_ != plan.outcome) {
    // Smoothing may keep a path within `max_cost` that no planner's route is.
    if (owed_ || course_.empty()) Owe(PlanReason::kBroken);
  }
  if (!owed_) return std::nullopt;

  reply.graph_version = search.pinned().snapshot->version();
  reply.stats.expanded = search.expanded();
  reply.trace = search.trace();
  reply.stats.search_nanos = static_cast<uint64_t>(time.count()) - reply.stats.build_nanos;
  reply.index_missing =
      search.index_missing() || (plan.index_too_old && planner_ == PlannerKind::kHierarchical);

  course_ = std::move(fresh);
  itinerary_ = std::move(plan.itinerary);
  if (saving > 0) course_.SetSmoothed(std::get<GridView>(view), reply.points, query_.agent.radius);
  return Send(std::move(reply));
}

std::optional<PlanUpdate> AgentPlan::Fail(absl::Status status) {
  Forget();
  scene_ = nullptr;
  ends_.start = {};
  ends_.goals.clear();
  doubted_ = false;
  if (status != sent_.status()) Owe(PlanReason::kBroken);
  if (!owed_) return std::nullopt;
  return Send(std::move(status));
}

PlanUpdate AgentPlan::Send(absl::StatusOr<PathReply> result) {
  if (result.ok()) {
    sent_ = result->outcome;
  } else {
    sent_ = result.status();
  }
  return {id_, sequence_, *std::exchange(owed_, std::nullopt), std::move(result)};
}

}  // namespace waypost
