#include "server/runtime/path_search.h"

#include <algorithm>
#include <utility>

#include "server/runtime/navmesh/mesh_search.h"
#include "server/runtime/toolbox/toolbox.h"

namespace waypost {
namespace {

// Trying a stale hierarchy pays if it answers about one query in this many.
constexpr int32_t kCreditPerAnswer = 8;
constexpr int32_t kMaxCredit = 64;

// Asks a stale hierarchy first, if the method says so, and searches online unless the edits since
// provably leave its answer right.
class CheckedSearch final : public PathSearch {
 public:
  CheckedSearch(const Problem& problem, const Method& method) : problem_(problem), method_(method) {
    if (method.planner != PlannerKind::kHierarchical || !EndsWereThere()) return;
    Problem unlimited = problem;
    unlimited.limits.max_cost = kInfinity;
    unlimited.wants_route = true;
    stale_ = MakeHierarchySearch(unlimited, hierarchy());
  }

  std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                               uint64_t& expanded) override {
    if (stale_ != nullptr) {
      const uint64_t before = expanded;
      std::optional<Plan> plan = stale_->Continue(scratch, pause_at, expanded);
      problem_.limits.max_expansions -= expanded - before;
      if (!plan) return std::nullopt;
      stale_ = nullptr;
      const bool right = IsStillRight(*plan);
      Credit(right);
      if (right && !problem_.limits.Affords(plan->cost)) {
        return Plan::NoPath(Outcome::kBudgetExhausted, plan->planner);
      }
      if (right) return plan;
    }
    const Clock::time_point start = Clock::now();
    if (online_ == nullptr) online_ = MakeOnlineSearch(problem_, method_);
    std::optional<Plan> plan = online_->Continue(scratch, pause_at, expanded);
    if (method_.on_loss) method_.on_loss(Clock::now() - start);
    if (plan) plan->index_too_old = method_.planner == PlannerKind::kHierarchical;
    return plan;
  }

 private:
  const Built<Hierarchy>& hierarchy() const { return method_.indexes.stock().hierarchy; }

  bool EndsWereThere() const {
    return std::visit(
        [&](const auto& then) {
          const auto there = [&](NodeId node) {
            return node < then.node_count() && then.CanStandOn(node);
          };
          return there(problem_.ends.start.node) &&
                 std::ranges::all_of(problem_.ends.targets.all(), there, &Target::node);
        },
        hierarchy().scene->view);
  }

  // A cheaper path would have to take a move that is new or cheaper.
  bool IsStillRight(Plan& plan) const {
    const Delta& delta = method_.indexes.since_hierarchy();
    if (!plan.has_path()) return plan.outcome == Outcome::kUnreachable && !delta.lowered;
    const View& view = problem_.profile.view();
    if (plan.cost > CheapestNewPath(delta, view, problem_.ends.start.node,
                                    BoxOf(view, problem_.ends.targets))) {
      return false;
    }
    const double then = std::exchange(plan.cost, WalkCost(view, plan.route));
    return plan.cost <= then * (1 + kCostTolerance);
  }

  void Credit(bool answered) const {
    if (problem_.profile.for_one_query()) return;
    std::atomic<int32_t>& credit = problem_.profile.shelf()->demand().stale_credit;
    credit.store(std::clamp(credit + (answered ? kCreditPerAnswer : -1), 0, kMaxCredit),
                 std::memory_order_relaxed);
  }

  Problem problem_;
  const Method& method_;
  std::unique_ptr<PathSearch> stale_;
  std::unique_ptr<PathSearch> online_;
};

// What a kind gets that has no overloads of its own.
template <typename AnyView>
std::unique_ptr<PathSearch> MakeSearchOn(const AnyView& /*view*/, const Problem& problem,
                                         const Method& method, bool partial) {
  if (partial) return MakeNearestNodeSearch(problem, method);
  const bool hierarchical = method.planner == PlannerKind::kHierarchical;
  if (hierarchical && method.indexes.since_hierarchy().empty()) {
    return MakeHierarchySearch(problem, method.indexes.stock().hierarchy);
  }
  if (!hierarchical && !method.on_loss) return MakeOnlineSearch(problem, method);
  return std::make_unique<CheckedSearch>(problem, method);
}
template <typename AnyView>
Plan RefineOn(const AnyView& /*view*/, const Problem& /*problem*/, const Method& /*method*/,
              Plan plan, Scratch& /*scratch*/, uint64_t& /*expanded*/) {
  return plan;
}
template <typename AnyView>
bool ProvesNoPathOn(const AnyView& /*view*/, const EndPoints& /*ends*/, const Method& /*method*/) {
  return false;
}

}  // namespace

std::optional<Outcome> ProvenFailure(const EndPoints& ends, const Indexes& indexes) {
  if (ends.start.node == kNoNode) return Outcome::kStartOffGraph;
  if (ends.targets.empty()) return Outcome::kGoalOffGraph;
  const uint32_t own = indexes.component(ends.start.node);
  for (const Target& target : ends.targets.all()) {
    if (indexes.component(target.node) == own) return std::nullopt;
  }
  return Outcome::kUnreachable;
}

std::optional<Outcome> ProvenFailure(const View& view, const EndPoints& ends,
                                     const Method& method) {
  if (const std::optional<Outcome> failure = ProvenFailure(ends, method.indexes)) return failure;
  const bool none =
      std::visit([&](const auto& kind) { return ProvesNoPathOn(kind, ends, method); }, view);
  return none ? std::optional(Outcome::kUnreachable) : std::nullopt;
}

Plan Refine(const Problem& problem, const Method& method, Plan plan, Scratch& scratch,
            uint64_t& expanded) {
  return std::visit(
      [&](const auto& kind) {
        return RefineOn(kind, problem, method, std::move(plan), scratch, expanded);
      },
      problem.profile.view());
}

std::unique_ptr<PathSearch> MakePathSearch(const Problem& problem, const Method& method) {
  if (InToolbox(method.planner)) return MakeToolboxSearch(problem, method);
  return std::visit([&](const auto& kind) { return MakeSearchOn(kind, problem, method, false); },
                    problem.profile.view());
}

std::unique_ptr<PathSearch> MakePartialSearch(const Problem& problem, const Method& method) {
  return std::visit([&](const auto& kind) { return MakeSearchOn(kind, problem, method, true); },
                    problem.profile.view());
}

}  // namespace waypost
