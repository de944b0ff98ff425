#include "server/runtime/plans/replan.h"

#include <limits>
#include <utility>

#include "server/base/status_macros.h"
#include "server/runtime/toolbox/itinerary.h"

namespace waypost {
namespace {

// A chase searches anew once it cannot prove its route within this factor of the cheapest.
constexpr double kWorstChaseBound = 1.2;

// A way from centre to centre is dearer than its path. Refine looks again where that ends a search,
// unless a budget may have ended it.
double CapOfMoves(const View& view, const PathQuery& query) {
  const double cap = query.max_cost.value_or(kInfinity);
  if (!TraitsOf(view).continuous) return cap;
  return query.max_expansions == 0 ? cap * kCapAllowance : kInfinity;
}

}  // namespace

Replan::Replan(const Errand& errand, Pinned pinned, Indexer& indexer)
    : errand_(errand),
      pinned_(std::move(pinned)),
      indexer_(indexer),
      start_(errand.ends.start.node),
      goal_(errand.ends.goals.front().node),
      limits_{.max_cost = errand.query.max_cost.value_or(kInfinity)},
      move_cap_(CapOfMoves(view(), errand.query)),
      tracer_(Tracer::IfAsked(pinned_.snapshot->graph(), errand.query.max_traced_nodes)) {
  if (errand.query.max_expansions != 0) limits_.max_expansions = errand.query.max_expansions;
}

std::optional<absl::StatusOr<Plan>> Replan::Continue(Scratch& scratch, Clock::time_point pause_at) {
  const Tracer::Scope tracing(tracer_.get());
  std::optional<Plan> plan;
  const bool continuous = TraitsOf(view()).continuous;
  if (way_ == Way::kChase) {
    if (const std::optional<Outcome> failure = KnownFailure()) {
      const bool named = errand_.planner != PlannerKind::kAuto;
      return Plan::NoPath(*failure, named ? errand_.planner : PlannerKind::kAStar);
    }
    // The other ways go from node to node, so on a continuous graph only a caller may choose them.
    const bool afresh = continuous && errand_.planner == PlannerKind::kAuto;
    if (errand_.stepper != nullptr || errand_.itinerary != nullptr) {
      plan = TryNextLeg(scratch);
    } else {
      plan = afresh ? MoveOnTo(Way::kFresh) : TryChase(scratch);
    }
  }
  if (way_ == Way::kField) plan = TryField(pause_at);
  if (way_ == Way::kRepair) plan = TryRepair(pause_at);
  if (way_ == Way::kFresh) {
    RETURN_IF_ERROR(Choose());
    plan = SearchAfresh(scratch, pause_at);
    if (plan && errand_.stepper != nullptr) {
      plan =
          errand_.stepper->AfterSearch(*std::move(plan), pinned_, errand_.ends, scratch, expanded_);
    }
  }
  if (!plan) return std::nullopt;
  if (!continuous) return *std::move(plan);
  RETURN_IF_ERROR(Choose());
  return Refine(problem(), *method_, *std::move(plan), scratch, expanded_);
}

absl::Status Replan::Choose() {
  if (!method_) {
    ASSIGN_OR_RETURN(method_, ChooseMethod(errand_.query, 1, pinned_, indexer_));
  }
  return absl::OkStatus();
}

std::optional<Outcome> Replan::KnownFailure() const {
  Method known;
  known.indexes = pinned_.profile->indexes();
  known.catch_up = [this] { return indexer_.ExactHierarchy(pinned_); };
  return ProvenFailure(view(), errand_.ends, known);
}

std::optional<Plan> Replan::MoveOnTo(Way way) {
  way_ = way;
  expanded_before_ = expanded_;
  pin_ = nullptr;
  return std::nullopt;
}

std::optional<Plan> Replan::TryNextLeg(Scratch& scratch) {
  if (errand_.stepper != nullptr) {
    std::optional<Plan> plan =
        errand_.stepper->Step(pinned_, errand_.ends, limits_.max_cost, scratch, expanded_);
    return plan ? plan : MoveOnTo(Way::kFresh);
  }
  Plan plan = errand_.itinerary->RefineLeg(*MakeArena(view(), errand_.ends), view());
  if (plan.outcome == Outcome::kPartial) plan.itinerary = errand_.itinerary;
  return plan;
}

std::optional<Plan> Replan::TryChase(Scratch& scratch) {
  if (errand_.corridor == nullptr) return MoveOnTo(Way::kField);
  std::optional<Corridor> corridor = Chase(view(), errand_.corridor->route, errand_.corridor->floor,
                                           goal_, kWorstChaseBound, scratch, expanded_);
  if (!corridor || !SearchLimits{move_cap_}.Affords(corridor->cost)) return MoveOnTo(Way::kFresh);
  Plan plan = Conclude(SearchStatus::kFound, std::move(corridor->route), PlannerKind::kChase);
  plan.bound = corridor->bound();
  return plan;
}

std::optional<Plan> Replan::TryField(Clock::time_point pause_at) {
  Crowd* crowd = errand_.kept.crowd();
  if (crowd == nullptr) return MoveOnTo(Way::kRepair);
  const bool named = errand_.planner == PlannerKind::kFlowField;
  std::optional<Crowd::Answer> answer =
      crowd->Serve({view(), start_, move_cap_, named}, pause_at, expanded_);
  if (!answer) return MoveOnTo(Way::kRepair);
  pin_ = std::move(answer->pin);
  if (answer->status == SearchStatus::kPaused) return std::nullopt;
  return Conclude(answer->status, std::move(answer->route), PlannerKind::kFlowField);
}

std::optional<Plan> Replan::TryRepair(Clock::time_point pause_at) {
  const bool forward = errand_.planner == PlannerKind::kLpa;
  KeptState& kept = errand_.kept;
  if (!repair_allowance_) {
    repair_allowance_ = errand_.planner == PlannerKind::kAuto ? kept.RepairAllowance() : 0;
    if (forward || errand_.planner == PlannerKind::kDStarLite) {
      repair_allowance_ = std::numeric_limits<uint64_t>::max();
    }
  }
  if (repair_allowance_ == 0) return MoveOnTo(Way::kFresh);

  using Root = IncrementalSearch::Root;
  const NodeId root = forward ? start_ : goal_;
  std::shared_ptr<IncrementalSearch> search = kept.search().Get();
  if (search == nullptr || search->root() != root) {
    search = std::make_shared<IncrementalSearch>(forward ? Root::kStart : Root::kGoal, root);
  }
  uint64_t expanded = expanded_ - expanded_before_;
  const SearchStatus status = search->Continue(view(), forward ? goal_ : start_,
                                               {move_cap_, *repair_allowance_}, pause_at, expanded);
  expanded_ = expanded_before_ + expanded;

  const bool has_room = kept.search().Keep(search);
  if (status == SearchStatus::kPaused && has_room) {
    pin_ = std::move(search);
    return std::nullopt;
  }
  if (status == SearchStatus::kPaused ||
      (status == SearchStatus::kOverBudget && expanded == repair_allowance_)) {
    kept.GiveUpRepairs();
    return MoveOnTo(Way::kFresh);
  }
  return Conclude(status, status == SearchStatus::kFound ? search->Trace(view()) : Route(),
                  forward ? PlannerKind::kLpa : PlannerKind::kDStarLite);
}

std::optional<Plan> Replan::SearchAfresh(Scratch& scratch, Clock::time_point pause_at) {
  if (fresh_ == nullptr) {
    fresh_ = MakePathSearch(problem(), *method_);
    expanded_before_ = expanded_;
  }
  std::optional<Plan> plan = fresh_->Continue(scratch, pause_at, expanded_);
  if (plan) errand_.kept.CountFreshSearch(plan->planner, expanded_ - expanded_before_);
  return plan;
}

Plan Replan::Conclude(SearchStatus status, Route route, PlannerKind planner) const {
  if (status != SearchStatus::kFound) return NoPathAfter(status, planner);
  Plan plan;
  plan.outcome = Outcome::kFound;
  plan.planner = planner;
  plan.cost = std::visit([&](const auto& kind) { return RouteCost(kind, route); }, view());
  plan.bound = 1;
  plan.end = goal_;
  plan.route = std::move(route);
  return plan;
}

}  // namespace waypost
