#include "server/runtime/toolbox/toolbox.h"

#include <utility>

#include "server/nav/mesh_path.h"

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
    if (problem_.limits.Affords(CostOf(*plan) + rest)) return plan;
    return Plan::NoPath(Outcome::kBudgetExhausted, plan->planner);
  }

 private:
  double CostOf(const Plan& plan) const {
    const Mesh* mesh = MeshOf(problem_.profile.view());
    if (mesh == nullptr || !plan.arrival) return plan.cost;
    const EndPoints& ends = problem_.ends;
    return PullPath(
               std::get<WaypointView>(problem_.profile.view()), plan.route,
               mesh->ToSpot(ends.start.at), mesh->ToSpot(*plan.arrival),
               {.goal_range = ends.goal_range, .goal = mesh->ToSpot(ends.goals[plan.goal].asked)})
        .cost;
  }

  Problem problem_;
  std::unique_ptr<PathSearch> search_;
};

bool IsTimed(PlannerKind planner) {
  return planner == PlannerKind::kSipp || planner == PlannerKind::kVehicle;
}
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
  // A route that is then pulled taut or straightened may start out this much dearer.
  constexpr double kShortening = 2;
  Problem inner = problem;
  if (clustered || MeshOf(problem.profile.view()) != nullptr) inner.limits.max_cost *= kShortening;
  const auto make = clustered                   ? MakeClusterSearch
                    : IsBounded(method.planner) ? MakeBoundedSearch
                                                : MakeBlindSearch;
  std::unique_ptr<PathSearch> search = make(inner, method);
  if (problem.limits.max_cost == kInfinity) return search;
  return std::make_unique<CappedSearch>(problem, std::move(search));
}

}  // namespace waypost
