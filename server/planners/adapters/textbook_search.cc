// Runs bfs, dfs, ida and sma for a query.

#include <utility>

#include "server/planners/path_search.h"
#include "server/planners/query_graph.h"
#include "server/search/best_first/blind_space.h"
#include "server/search/bounded/ida_star.h"
#include "server/search/bounded/sma_star.h"

namespace waypost {
namespace {

SearchResult FoundResult(const QueryGraph& query_graph, std::span<const NodeId> nodes,
                         PlannerKind planner, double floor) {
  SearchResult result = query_graph.ResultAlong(nodes);
  result.planner = planner;
  result.bound = BoundOver(floor, result.cost);
  return result;
}

class BlindSearch final : public PathSearch {
 public:
  BlindSearch(const Problem& problem, const Method& method)
      : query_graph_(MakeQueryGraph(problem.indexed.view(), problem.ends)),
        planner_(method.planner),
        limits_{.max_expansions = problem.limits.max_expansions} {}

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    if (!std::exchange(begun_, true))
      BeginSearch(query_graph_->node_count(), query_graph_->start(), scratch);
    const uint64_t before = scratch.expanded;
    NodeId last = kNoNode;
    const SearchStatus status = ContinueSearch(
        BlindSpace<SearchGraph>{*query_graph_, planner_ == PlannerKind::kBfs ? 1.0 : 0.0},
        ZeroHeuristic(), {limits_}, [&](NodeId node) { return query_graph_->IsEnd(last = node); },
        pause_at, scratch);
    expanded += scratch.expanded - before;
    if (status == SearchStatus::kPaused) return std::nullopt;
    SearchResult result =
        status != SearchStatus::kFound
            ? NoPathAfter(status, planner_)
            : FoundResult(*query_graph_, TraceNodes(last, scratch.nodes), planner_,
                          query_graph_->Estimate(query_graph_->start()));
    result.footprint = FootprintOf(scratch);
    return result;
  }

 private:
  std::unique_ptr<QueryGraph> query_graph_;
  PlannerKind planner_;
  SearchLimits limits_;
  bool begun_ = false;
};

class MemoryBoundedSearch final : public PathSearch {
 public:
  MemoryBoundedSearch(const Problem& problem, const Method& method)
      : query_graph_(MakeQueryGraph(problem.indexed.view(), problem.ends, method.estimates)),
        planner_(method.planner),
        search_((planner_ == PlannerKind::kIda ? MakeIdaStar : MakeSmaStar)(
            *query_graph_, query_graph_->start(), problem.limits, method.options->max_held_nodes)) {
  }

  std::optional<SearchResult> Continue(Scratch& /*scratch*/, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    const SearchStatus status = search_->Continue(pause_at, expanded);
    if (status == SearchStatus::kPaused) return std::nullopt;
    SearchResult result =
        status != SearchStatus::kFound
            ? NoPathAfter(status, planner_)
            : FoundResult(*query_graph_, search_->path(), planner_, search_->floor());
    result.footprint = search_->footprint();
    return result;
  }

 private:
  std::unique_ptr<QueryGraph> query_graph_;
  PlannerKind planner_;
  std::unique_ptr<BoundedSearch> search_;
};

}  // namespace

std::unique_ptr<PathSearch> MakeBlindSearch(const Problem& problem, const Method& method) {
  return MakeRefinedSearch(problem, method, MakeSearchOfType<BlindSearch>);
}

std::unique_ptr<PathSearch> MakeBoundedSearch(const Problem& problem, const Method& method) {
  return MakeRefinedSearch(problem, method, MakeSearchOfType<MemoryBoundedSearch>);
}

}  // namespace waypost
