#include "server/runtime/toolbox/toolbox.h"

#include <utility>

namespace waypost {
namespace {

// A search that does not go by cost may end on a path that is dearer than the query allows.
class CappedSearch final : public PathSearch {
 public:
  CappedSearch(const Problem& problem, std::unique_ptr<PathSearch> search)
      : problem_(problem), search_(std::move(search)) {}

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    std::optional<Plan> plan = search_->Continue(scratch, pause_at, expanded);
    if (!plan || !plan->has_path()) return plan;
    const double rest = plan->detail == nullptr ? 0 : plan->detail->remaining_cost;
    const bool pulled = MeshOf(problem_.profile.view()) != nullptr && plan->arrival;
    if (problem_.limits.Affords((pulled ? TautCost(problem_, *plan) : plan->cost) + rest))
      return plan;
    return Plan::NoPath(Outcome::kBudgetExhausted, plan->planner);
  }

 private:
  Problem problem_;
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
  if (clustered || MeshOf(problem.profile.view()) != nullptr)
    inner.limits.max_cost *= kCapAllowance;
  const auto make = clustered                   ? MakeClusterSearch
                    : IsBounded(method.planner) ? MakeBoundedSearch
                                                : MakeBlindSearch;
  std::unique_ptr<PathSearch> search = make(inner, method);
  if (problem.limits.max_cost == kInfinity) return search;
  return std::make_unique<CappedSearch>(problem, std::move(search));
}

}  // namespace waypost
