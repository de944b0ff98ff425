#include "server/planners/path_search.h"

#include <algorithm>
#include <utility>

#include "server/planners/adapters/hierarchy_search.h"
#include "server/planners/adapters/online_search.h"
#include "server/planners/navmesh/mesh_search.h"

namespace waypost {
namespace {

// Refines a search's result, and holds it to the cap, which a search that does not go by cost may
// pass.
class RefinedSearch final : public PathSearch {
 public:
  RefinedSearch(const Problem& problem, const Method& method, std::unique_ptr<PathSearch> search)
      : problem_(problem), method_(method), search_(std::move(search)) {}

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    std::optional<SearchResult> result = search_->Continue(scratch, pause_at, expanded);
    if (!result) return result;
    // Its work is no part of the planner's own.
    uint64_t refining = 0;
    const Tracer::Scope unseen(nullptr);
    result = Refine(problem_, method_, *std::move(result), scratch, refining);
    const double rest = result->detail == nullptr ? 0 : result->detail->remaining_cost;
    if (!result->has_path() || result->held_to_cap || problem_.limits.Affords(result->cost + rest))
      return result;
    return SearchResult::NoPath(Outcome::kBudgetExhausted, result->planner);
  }

 private:
  Problem problem_;
  const Method& method_;
  std::unique_ptr<PathSearch> search_;
};

// What a kind gets that has no overloads of its own.

template <typename AnyView>
std::unique_ptr<PathSearch> MakeSearchOn(const AnyView& /*view*/, const Problem& problem,
                                         const Method& method, SearchStyle style) {
  return style == SearchStyle::kIndexed
             ? MakeNodeIndexSearch(problem, method)
             : MakeNodeSearch(problem, method, style == SearchStyle::kPartial);
}

std::unique_ptr<PathSearch> MakeSearchOfKind(const Problem& problem, const Method& method,
                                             SearchStyle style) {
  return std::visit([&](const auto& kind) { return MakeSearchOn(kind, problem, method, style); },
                    problem.indexed.view());
}

template <typename AnyView>
SearchResult RefineOn(const AnyView& /*view*/, const Problem& /*problem*/, const Method& /*method*/,
                      SearchResult result, Scratch& /*scratch*/, uint64_t& /*expanded*/) {
  return result;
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

SearchResult Refine(const Problem& problem, const Method& method, SearchResult result,
                    Scratch& scratch, uint64_t& expanded) {
  return std::visit(
      [&](const auto& kind) {
        return RefineOn(kind, problem, method, std::move(result), scratch, expanded);
      },
      problem.indexed.view());
}

std::unique_ptr<PathSearch> MakePathSearch(const Problem& problem, const Method& method) {
  // The indexed search also times the online one, for an index that is stale.
  SearchFactory* const make = method.on_loss ? MakeIndexedSearch : InfoOf(method.planner).search;
  return make(problem, method);
}

std::unique_ptr<PathSearch> MakeBestFirstSearch(const Problem& problem, const Method& method) {
  return MakeSearchOfKind(problem, method, SearchStyle::kOnline);
}

std::unique_ptr<PathSearch> MakeIndexedSearch(const Problem& problem, const Method& method) {
  return MakeSearchOfKind(problem, method, SearchStyle::kIndexed);
}

std::unique_ptr<PathSearch> MakePartialSearch(const Problem& problem, const Method& method) {
  return MakeSearchOfKind(problem, method, SearchStyle::kPartial);
}

std::unique_ptr<PathSearch> MakeRefinedSearch(const Problem& problem, const Method& method,
                                              SearchFactory* make, double cap_allowance) {
  Problem inner = problem;
  inner.limits.max_cost *= cap_allowance;
  // The way from centre to centre may be any number of times dearer than the path.
  if (TraitsOf(problem.indexed.view()).continuous) inner.limits.max_cost = kInfinity;
  return std::make_unique<RefinedSearch>(problem, method, make(inner, method));
}

}  // namespace waypost
