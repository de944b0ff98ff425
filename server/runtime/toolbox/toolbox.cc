#include "server/runtime/toolbox/toolbox.h"

#include <utility>

#include "server/search/tracer.h"

namespace waypost {
namespace {

// Refines a search's plan, and holds it to the cap, which a search that does not go by cost may
// pass.
class FinishedSearch final : public PathSearch {
 public:
  FinishedSearch(const Problem& problem, const Method& method, std::unique_ptr<PathSearch> search)
      : problem_(problem), method_(method), search_(std::move(search)) {}

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    std::optional<Plan> plan = search_->Continue(scratch, pause_at, expanded);
    if (!plan) return plan;
    // Its work is no part of the planner's own.
    uint64_t refining = 0;
    const Tracer::Scope unseen(nullptr);
    plan = Refine(problem_, method_, *std::move(plan), scratch, refining);
    const double rest = plan->detail == nullptr ? 0 : plan->detail->remaining_cost;
    if (!plan->has_path() || plan->held_to_cap || problem_.limits.Affords(plan->cost + rest))
      return plan;
    return Plan::NoPath(Outcome::kBudgetExhausted, plan->planner);
  }

 private:
  Problem problem_;
  const Method& method_;
  std::unique_ptr<PathSearch> search_;
};

bool IsBounded(PlannerKind planner) {
  return planner == PlannerKind::kIda || planner == PlannerKind::kSma;
}

}  // namespace

void FillInToolboxQuery(const QueryLimits& limits, PathQuery& query) {
  if (query.timing != nullptr) {
    query.planner = query.timing->vehicle ? PlannerKind::kVehicle : PlannerKind::kSipp;
  }
  if (!IsTimed(query.planner) && !IsBounded(query.planner)) return;
  if (IsTimed(query.planner) && query.timing == nullptr) query.timing = std::make_shared<Timing>();
  if (query.max_held_nodes == 0) query.max_held_nodes = limits.max_held_nodes;
  if (query.max_expansions == 0) query.max_expansions = limits.runaway_expansions;
}

std::unique_ptr<PathSearch> MakeToolboxSearch(const Problem& problem, const Method& method) {
  if (IsTimed(method.planner)) return MakeTimedSearch(problem, method);
  const bool clustered = method.planner == PlannerKind::kHpa;
  Problem inner = problem;
  if (clustered) inner.limits.max_cost *= kCapAllowance;
  // The way from centre to centre may be any number of times dearer than the path.
  if (TraitsOf(problem.profile.view()).continuous) inner.limits.max_cost = kInfinity;
  const auto make = clustered                   ? MakeClusterSearch
                    : IsBounded(method.planner) ? MakeBoundedSearch
                                                : MakeBlindSearch;
  return std::make_unique<FinishedSearch>(problem, method, make(inner, method));
}

}  // namespace waypost
