#include "server/plans/agent/replan.h"

#include <limits>
#include <utility>

#include "common/status_macros.h"
#include "server/planners/adapters/coarse_route.h"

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

Replan::Replan(const Task& task, Pinned pinned, Indexer& indexer)
    : task_(task),
      pinned_(std::move(pinned)),
      indexer_(indexer),
      start_(task.ends.start.node),
      goal_(task.ends.goals.front().node),
      limits_{.max_cost = task.query.max_cost.value_or(kInfinity)},
      move_cap_(CapOfMoves(view(), task.query)),
      tracer_(Tracer::IfAsked(view(), task.query.max_traced_nodes)) {
  if (task.query.max_expansions != 0) limits_.max_expansions = task.query.max_expansions;
}

std::optional<absl::StatusOr<SearchResult>> Replan::Continue(Scratch& scratch,
                                                             Clock::time_point pause_at) {
  const Tracer::Scope tracing(tracer_.get());
  std::optional<SearchResult> result;
  const bool continuous = TraitsOf(view()).continuous;
  // Only a query's own search knows these.
  const bool as_query =
      task_.query.partial || task_.query.goal_range > 0 || task_.query.timing != nullptr;
  if (way_ == Way::kChase) {
    failure_ = KnownFailure();
    if (failure_ && (!task_.query.partial || failure_ == Outcome::kStartOffGraph)) {
      const bool named = task_.planner != PlannerKind::kAuto;
      return SearchResult::NoPath(*failure_, named ? task_.planner : PlannerKind::kAStar);
    }
    // The other ways go from node to node, so on a continuous graph only a caller may choose them.
    const bool afresh = as_query || (continuous && task_.planner == PlannerKind::kAuto);
    if (task_.real_time != nullptr || task_.coarse_route != nullptr) {
      result = TryNextLeg(scratch);
    } else {
      result = afresh ? MoveOnTo(Way::kFresh) : TryChase(scratch);
    }
  }
  if (way_ == Way::kField) result = TryField(pause_at);
  if (way_ == Way::kRepair) result = TryRepair(pause_at);
  if (way_ == Way::kFresh) {
    RETURN_IF_ERROR(Choose());
    result = SearchAfresh(scratch, pause_at);
    if (result && task_.real_time != nullptr) {
      result =
          task_.real_time->AfterSearch(*std::move(result), pinned_, task_.ends, scratch, expanded_);
    }
  }
  if (!result) return std::nullopt;
  if (!continuous || as_query) return *std::move(result);
  RETURN_IF_ERROR(Choose());
  return Refine(problem(), *method_, *std::move(result), scratch, expanded_);
}

absl::Status Replan::Choose() {
  if (!method_) {
    ASSIGN_OR_RETURN(method_,
                     ChooseMethod(task_.query, task_.ends.targets.size(), pinned_, indexer_));
  }
  return absl::OkStatus();
}

std::optional<Outcome> Replan::KnownFailure() const {
  Method known;
  known.indexes = pinned_.indexed->indexes();
  known.catch_up = [this] { return indexer_.ExactHierarchy(pinned_); };
  return ProvenFailure(view(), task_.ends, known);
}

std::optional<SearchResult> Replan::MoveOnTo(Way way) {
  way_ = way;
  expanded_before_ = expanded_;
  pin_ = nullptr;
  return std::nullopt;
}

std::optional<SearchResult> Replan::TryNextLeg(Scratch& scratch) {
  if (task_.real_time != nullptr) {
    std::optional<SearchResult> result =
        task_.real_time->Step(pinned_, task_.ends, limits_.max_cost, scratch, expanded_);
    return result ? result : MoveOnTo(Way::kFresh);
  }
  SearchResult result = task_.coarse_route->RefineLeg(*MakeQueryGraph(view(), task_.ends), view());
  if (result.outcome == Outcome::kPartial) result.coarse_route = task_.coarse_route;
  return result;
}

std::optional<SearchResult> Replan::TryChase(Scratch& scratch) {
  if (task_.corridor == nullptr) return MoveOnTo(Way::kField);
  std::optional<Corridor> corridor = Chase(view(), task_.corridor->route, task_.corridor->floor,
                                           goal_, kWorstChaseBound, scratch, expanded_);
  if (!corridor || !SearchLimits{move_cap_}.Affords(corridor->cost)) return MoveOnTo(Way::kFresh);
  SearchResult result =
      Conclude(SearchStatus::kFound, std::move(corridor->route), PlannerKind::kChase);
  result.bound = corridor->bound();
  return result;
}

std::optional<SearchResult> Replan::TryField(Clock::time_point pause_at) {
  SharedFlowField* shared_field = task_.kept.shared_field();
  if (shared_field == nullptr) return MoveOnTo(Way::kRepair);
  const bool named = task_.planner == PlannerKind::kFlowField;
  std::optional<SharedFlowField::Answer> answer =
      shared_field->Serve({view(), start_, move_cap_, named}, pause_at, expanded_);
  if (!answer) return MoveOnTo(Way::kRepair);
  pin_ = std::move(answer->pin);
  if (answer->status == SearchStatus::kPaused) return std::nullopt;
  return Conclude(answer->status, std::move(answer->route), PlannerKind::kFlowField);
}

std::optional<SearchResult> Replan::TryRepair(Clock::time_point pause_at) {
  const bool forward = task_.planner == PlannerKind::kLpa;
  KeptState& kept = task_.kept;
  if (!repair_allowance_) {
    repair_allowance_ = task_.planner == PlannerKind::kAuto ? kept.RepairAllowance() : 0;
    if (forward || task_.planner == PlannerKind::kDStarLite) {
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

std::optional<SearchResult> Replan::SearchAfresh(Scratch& scratch, Clock::time_point pause_at) {
  if (fresh_ == nullptr) {
    fresh_ = task_.query.partial ? MakeWholeOrPartialSearch(problem(), *method_, failure_)
                                 : MakePathSearch(problem(), *method_);
    expanded_before_ = expanded_;
  }
  std::optional<SearchResult> result = fresh_->Continue(scratch, pause_at, expanded_);
  if (result) task_.kept.CountFreshSearch(result->planner, expanded_ - expanded_before_);
  return result;
}

SearchResult Replan::Conclude(SearchStatus status, Route route, PlannerKind planner) const {
  if (status != SearchStatus::kFound) return NoPathAfter(status, planner);
  SearchResult result;
  result.outcome = Outcome::kFound;
  result.planner = planner;
  result.cost = std::visit([&](const auto& kind) { return RouteCost(kind, route); }, view());
  result.bound = 1;
  result.end = goal_;
  result.route = std::move(route);
  return result;
}

}  // namespace waypost
