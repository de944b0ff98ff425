#include "server/planners/adapters/hierarchy_search.h"

#include <algorithm>
#include <utility>

#include "server/search/best_first/best_first.h"

namespace waypost {
namespace {

// Takes the targets a few at a time, so that it can pause however many there are.
class HierarchySearch final : public PathSearch {
 public:
  HierarchySearch(const Problem& problem, const Hierarchy& hierarchy)
      : problem_(problem), hierarchy_(hierarchy), left_(problem.ends.targets.all()) {}

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    while (true) {
      const std::span<const Target> some = left_.first(std::min(left_.size(), kTargetsAtOnce));
      left_ = left_.subspan(some.size());
      Route route;
      const NodeHierarchy::Finding finding =
          static_cast<const NodeHierarchy&>(hierarchy_)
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
        SearchResult result = Conclude();
        result.footprint = FootprintOf(most_expanded_);
        return result;
      }
      if (Clock::now() >= pause_at) return std::nullopt;
    }
  }

 private:
  static constexpr size_t kTargetsAtOnce = 64;

  static SearchResult NoPath(Outcome outcome) {
    return SearchResult::NoPath(outcome, PlannerKind::kHierarchical);
  }

  SearchResult Conclude() {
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
  const Hierarchy& hierarchy_;
  std::span<const Target> left_;
  NodeHierarchy::Finding best_;
  Route route_;
  uint64_t most_expanded_ = 0;
};

// Trying a stale hierarchy pays if it answers about one query in this many.
constexpr int32_t kCreditPerAnswer = 8;
constexpr int32_t kMaxCredit = 64;

// Asks a stale hierarchy first, if the method says so. Unless the edits since provably leave its
// answer right, it asks a repaired one, if that can be had at once, or searches online.
class CheckedSearch final : public PathSearch {
 public:
  CheckedSearch(const Problem& problem, const Method& method) : problem_(problem), method_(method) {
    if (method.planner != PlannerKind::kHierarchical || !EndsWereThere()) return;
    Problem unlimited = problem;
    unlimited.limits.max_cost = kInfinity;
    unlimited.wants_route = true;
    stale_ = std::make_unique<HierarchySearch>(unlimited, *hierarchy().index);
  }

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    if (stale_ != nullptr) {
      const uint64_t before = expanded;
      std::optional<SearchResult> result = stale_->Continue(scratch, pause_at, expanded);
      problem_.limits.max_expansions -= expanded - before;
      if (!result) return std::nullopt;
      stale_ = nullptr;
      const bool right = IsStillRight(*result);
      Credit(right);
      if (right && !problem_.limits.Affords(result->cost)) {
        return SearchResult::NoPath(Outcome::kBudgetExhausted, result->planner);
      }
      if (right) return result;
    }
    if (method_.planner == PlannerKind::kHierarchical && online_ == nullptr) {
      repaired_ = method_.ExactHierarchy();
      if (repaired_ != nullptr) online_ = std::make_unique<HierarchySearch>(problem_, *repaired_);
    }
    if (repaired_ != nullptr) return online_->Continue(scratch, pause_at, expanded);
    const Clock::time_point start = Clock::now();
    if (online_ == nullptr) online_ = InfoOf(method_.online_planner).search(problem_, method_);
    std::optional<SearchResult> result = online_->Continue(scratch, pause_at, expanded);
    if (method_.on_loss) method_.on_loss(Clock::now() - start);
    if (result) result->index_too_old = method_.planner == PlannerKind::kHierarchical;
    return result;
  }

 private:
  const Built<Hierarchy>& hierarchy() const { return method_.indexes.index_set().hierarchy; }

  bool EndsWereThere() const {
    return std::visit(
        [&](const auto& then) {
          const auto there = [&](NodeId node) {
            return node < then.node_count() && then.CanStandOn(node);
          };
          return there(problem_.ends.start.node) &&
                 std::ranges::all_of(problem_.ends.targets.all(), there, &Target::node);
        },
        hierarchy().versioned->view);
  }

  // A cheaper path would have to take a move that is new or cheaper.
  bool IsStillRight(SearchResult& result) const {
    const Delta& delta = method_.indexes.since_hierarchy();
    if (!result.has_path()) return result.outcome == Outcome::kUnreachable && !delta.lowered;
    const View& view = problem_.indexed.view();
    if (result.cost > CheapestNewPath(delta, view, problem_.ends.start.node,
                                      BoxOf(view, problem_.ends.targets))) {
      return false;
    }
    const double then = std::exchange(result.cost, WalkCost(view, result.route));
    return result.cost <= then * (1 + kCostTolerance);
  }

  void Credit(bool answered) const {
    if (problem_.indexed.for_one_query()) return;
    std::atomic<int32_t>& credit = problem_.indexed.index_cache()->demand().stale_credit;
    credit.store(std::clamp(credit + (answered ? kCreditPerAnswer : -1), 0, kMaxCredit),
                 std::memory_order_relaxed);
  }

  Problem problem_;
  const Method& method_;
  std::unique_ptr<PathSearch> stale_;
  std::shared_ptr<const Hierarchy> repaired_;
  std::unique_ptr<PathSearch> online_;
};

}  // namespace

std::unique_ptr<PathSearch> MakeNodeIndexSearch(const Problem& problem, const Method& method) {
  if (method.planner == PlannerKind::kHierarchical && method.indexes.since_hierarchy().empty()) {
    return std::make_unique<HierarchySearch>(problem, *method.indexes.hierarchy());
  }
  return std::make_unique<CheckedSearch>(problem, method);
}

}  // namespace waypost
