#include "server/runtime/plans/stepper.h"

#include <algorithm>
#include <utility>

#include "server/base/status_macros.h"
#include "server/graph/limits.h"
#include "server/runtime/toolbox/arena.h"
#include "server/search/real_time/decision.h"
#include "server/search/tracer.h"

namespace waypost {

absl::Status CheckRealTime(PlannerKind planner, const std::optional<RealTimeOptions>& options) {
  if (!options) return absl::OkStatus();
  if (!IsRealTime(planner)) {
    return absl::FailedPreconditionError("real_time is for rta, lrta and mts; choose one of those");
  }
  RETURN_IF_ERROR(CheckRange("real_time.look_ahead", options->look_ahead, 0, 32));
  RETURN_IF_ERROR(CheckRange("real_time.escape_region", options->escape_region, 0, 4096));
  if (options->escape_region == 0) return absl::OkStatus();
  if (planner == PlannerKind::kRta) {
    return absl::FailedPreconditionError("real_time.escape_region is for lrta and mts, not rta");
  }
  if (options->look_ahead <= 1) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "real_time.escape_region is a look-ahead of its own; leave real_time.look_ahead out");
}

// Moves that cost nothing teach nothing, so an agent could go round them for ever.
bool Stepper::lost() const {
  constexpr uint64_t kMostFreeSteps = 32;
  constexpr uint64_t kMostSteps = 1 << 20;
  return free_steps_in_a_row_ >= kMostFreeSteps || steps_ >= kMostSteps;
}

std::optional<Plan> Stepper::Step(const Pinned& pinned, const EndPoints& ends, double max_cost,
                                  Scratch& scratch, uint64_t& expanded) {
  if (lost() || steps_ >= next_search_) return std::nullopt;
  std::optional<Plan> plan = Decide(pinned, ends, scratch, expanded);
  if (!plan) return plan;
  const double whole = plan->cost + (plan->detail ? plan->detail->remaining_cost : 0);
  return SearchLimits{max_cost}.Affords(whole) ? plan : std::nullopt;
}

Plan Stepper::AfterSearch(Plan exact, const Pinned& pinned, const EndPoints& ends, Scratch& scratch,
                          uint64_t& expanded) {
  if (!exact.has_path()) return exact;
  next_search_ = std::max(2 * steps_, kStepsBeforeSearch);
  std::optional<Plan> plan = lost() ? std::nullopt : Decide(pinned, ends, scratch, expanded);
  if (plan) return *std::move(plan);
  if (planner_ == PlannerKind::kLrta && exact.optimal() && !exact.arrival) {
    // Otherwise later trips would be drawn to the same free moves.
    services_.schools.Find(*pinned.profile->shelf(), exact.end)
        ->Lend(pinned,
               [&](Lessons& lessons) { lessons.Raise(ends.start.node, exact.end, exact.cost); });
  }
  // RTA* may have written off the only way that an edit has left.
  own_school_ = nullptr;
  steps_ = free_steps_in_a_row_ = 0;
  next_search_ = kStepsBeforeSearch;
  return exact;
}

std::optional<Plan> Stepper::Decide(const Pinned& pinned, const EndPoints& ends, Scratch& scratch,
                                    uint64_t& expanded) {
  const std::unique_ptr<Arena> arena = MakeArena(pinned.profile->view(), ends);
  const NodeId goal = ends.targets.all().front().node;
  NodeId old_goal = std::exchange(goal_, goal);
  const uint64_t upload = pinned.profile->scene()->upload_id;
  if (std::exchange(scene_upload_, upload) != upload) old_goal = goal;
  if (planner_ == PlannerKind::kRta && old_goal != goal) own_school_ = nullptr;
  if (planner_ != PlannerKind::kLrta && own_school_ == nullptr) {
    own_school_ = std::make_shared<School>(services_.memory);
  }
  const std::shared_ptr<School> school =
      own_school_ ? own_school_ : services_.schools.Find(*pinned.profile->shelf(), goal);

  Decision decision{{goal}};
  Footprint footprint;
  const auto decide = [&](Lessons& lessons) {
    const Learner learner{*arena, lessons, arena->start(), goal};
    if (planner_ == PlannerKind::kMts && old_goal != goal) learner.FollowGoalFrom(old_goal);
    const auto notes =
        planner_ == PlannerKind::kRta ? Learner::Notes::kSecondBest : Learner::Notes::kBest;
    decision = options_.escape_region > 0
                   ? learner.Escape(options_.escape_region, arena->node_count(), scratch)
                   : learner.LookAhead(std::max(options_.look_ahead, 1U), notes);
    footprint = {lessons.size(), lessons.bytes()};
    if (Tracer* tracer = Tracer::current()) {
      lessons.ForEachAbout(goal, [&](NodeId node, double cost) { tracer->AddLesson(node, cost); });
    }
  };
  const bool kept = arena->start() == goal || school->Lend(pinned, decide);
  expanded += decision.expanded;
  if (!kept || decision.nodes.empty()) return std::nullopt;

  Plan plan = arena->PlanAlong(decision.nodes);
  plan.planner = planner_;
  plan.footprint = footprint;
  ++steps_;
  free_steps_in_a_row_ = plan.cost == 0 ? free_steps_in_a_row_ + 1 : 0;
  if (plan.outcome == Outcome::kFound) {
    steps_ = free_steps_in_a_row_ = 0;
    next_search_ = kStepsBeforeSearch;
    return plan;
  }
  plan.partial_reason = Outcome::kBudgetExhausted;
  plan.detail = std::make_shared<PlanDetail>(PlanDetail{.remaining_cost = decision.remaining});
  return plan;
}

}  // namespace waypost
