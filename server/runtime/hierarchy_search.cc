#include <algorithm>
#include <utility>

#include "server/runtime/path_search.h"
#include "server/search/best_first.h"

namespace waypost {
namespace {

// Takes the targets a few at a time, so that it can pause however many there are.
class HierarchySearch final : public PathSearch {
 public:
  HierarchySearch(const Problem& problem, const Built<Hierarchy>& hierarchy)
      : problem_(problem), hierarchy_(hierarchy), left_(problem.ends.targets.all()) {}

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    while (true) {
      const std::span<const Target> some = left_.first(std::min(left_.size(), kTargetsAtOnce));
      left_ = left_.subspan(some.size());
      Route route;
      const NodeHierarchy::Finding finding =
          static_cast<const NodeHierarchy&>(*hierarchy_.index)
              .Find(problem_.ends.start.node, some, problem_.limits.max_expansions, scratch,
                    problem_.wants_route ? &route : nullptr);
      expanded += scratch.expanded;
      problem_.limits.max_expansions -= scratch.expanded;
      if (finding.status == SearchStatus::kOverBudget) return NoPath(Outcome::kBudgetExhausted);
      if (finding.cost < best_.cost) {
        best_ = finding;
        route_ = std::move(route);
      }
      most_expanded_ = std::max(most_expanded_, scratch.expanded);
      if (left_.empty()) {
        Plan plan = Conclude();
        plan.footprint = FootprintOf(most_expanded_);
        return plan;
      }
      if (Clock::now() >= pause_at) return std::nullopt;
    }
  }

 private:
  static constexpr size_t kTargetsAtOnce = 64;

  static Plan NoPath(Outcome outcome) { return Plan::NoPath(outcome, PlannerKind::kHierarchical); }

  Plan Conclude() {
    if (best_.status != SearchStatus::kFound) return NoPath(Outcome::kUnreachable);
    if (!problem_.limits.Affords(best_.cost)) return NoPath(Outcome::kBudgetExhausted);
    return {Outcome::kFound,
            std::nullopt,
            PlannerKind::kHierarchical,
            best_.cost,
            1,
            problem_.ends.targets.Find(best_.end)->goal,
            best_.end,
            std::move(route_)};
  }

  Problem problem_;
  const Built<Hierarchy>& hierarchy_;
  std::span<const Target> left_;
  NodeHierarchy::Finding best_;
  Route route_;
  uint64_t most_expanded_ = 0;
};

}  // namespace

std::unique_ptr<PathSearch> MakeHierarchySearch(const Problem& problem,
                                                const Built<Hierarchy>& hierarchy) {
  return std::make_unique<HierarchySearch>(problem, hierarchy);
}

}  // namespace waypost
