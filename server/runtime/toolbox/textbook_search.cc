// Runs bfs, dfs, ida and sma for a query.

#include <utility>

#include "server/runtime/toolbox/arena.h"
#include "server/runtime/toolbox/toolbox.h"
#include "server/search/blind_space.h"
#include "server/search/ida_star.h"
#include "server/search/sma_star.h"

namespace waypost {
namespace {

Plan FoundPlan(const Arena& arena, std::span<const NodeId> nodes, PlannerKind planner,
               double floor) {
  Plan plan = arena.PlanAlong(nodes);
  plan.planner = planner;
  plan.bound = BoundOver(floor, plan.cost);
  return plan;
}

class BlindSearch final : public PathSearch {
 public:
  BlindSearch(const Problem& problem, PlannerKind planner)
      : arena_(MakeArena(problem.profile.view(), problem.ends)),
        planner_(planner),
        limits_{.max_expansions = problem.limits.max_expansions} {}

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    if (!std::exchange(begun_, true)) BeginSearch(arena_->node_count(), arena_->start(), scratch);
    const uint64_t before = scratch.expanded;
    NodeId last = kNoNode;
    const SearchStatus status = ContinueSearch(
        BlindSpace<Maze>{*arena_, planner_ == PlannerKind::kBfs ? 1.0 : 0.0}, ZeroHeuristic(),
        {limits_}, [&](NodeId node) { return arena_->IsEnd(last = node); }, pause_at, scratch);
    expanded += scratch.expanded - before;
    if (status == SearchStatus::kPaused) return std::nullopt;
    Plan plan = status != SearchStatus::kFound
                    ? NoPathAfter(status, planner_)
                    : FoundPlan(*arena_, TraceNodes(last, scratch.nodes), planner_,
                                arena_->Estimate(arena_->start()));
    plan.footprint = FootprintOf(scratch);
    return plan;
  }

 private:
  std::unique_ptr<Arena> arena_;
  PlannerKind planner_;
  SearchLimits limits_;
  bool begun_ = false;
};

class MemoryBoundedSearch final : public PathSearch {
 public:
  MemoryBoundedSearch(const Problem& problem, const Method& method)
      : arena_(MakeArena(problem.profile.view(), problem.ends, method.estimates)),
        planner_(method.planner),
        search_((planner_ == PlannerKind::kIda ? MakeIdaStar : MakeSmaStar)(
            *arena_, arena_->start(), problem.limits, method.query->max_held_nodes)) {}

  std::optional<Plan> Continue(Scratch& /*scratch*/, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    const SearchStatus status = search_->Continue(pause_at, expanded);
    if (status == SearchStatus::kPaused) return std::nullopt;
    Plan plan = status != SearchStatus::kFound
                    ? NoPathAfter(status, planner_)
                    : FoundPlan(*arena_, search_->path(), planner_, search_->floor());
    plan.footprint = search_->footprint();
    return plan;
  }

 private:
  std::unique_ptr<Arena> arena_;
  PlannerKind planner_;
  std::unique_ptr<BoundedSearch> search_;
};

}  // namespace

std::unique_ptr<PathSearch> MakeBlindSearch(const Problem& problem, const Method& method) {
  return std::make_unique<BlindSearch>(problem, method.planner);
}

std::unique_ptr<PathSearch> MakeBoundedSearch(const Problem& problem, const Method& method) {
  return std::make_unique<MemoryBoundedSearch>(problem, method);
}

}  // namespace waypost
