#include "server/planners/path_search.h"

namespace waypost {
namespace {

// Jumps and hierarchies skip most nodes, so where they fail a second search finds the nearest.
class WholeOrPartialSearch final : public PathSearch {
 public:
  WholeOrPartialSearch(const Problem& problem, const Method& method,
                       std::optional<Outcome>& failure)
      : problem_(problem), method_(method), failure_(failure) {
    const bool skips_nodes =
        method.planner != PlannerKind::kAStar && method.planner != PlannerKind::kDijkstra;
    search_ = failure || !skips_nodes ? MakePartialSearch(problem, method)
                                      : MakePathSearch(problem, method);
  }

  std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) override {
    std::optional<SearchResult> result = search_->Continue(scratch, pause_at, expanded);
    if (result && !result->has_path()) {
      failure_ = result->outcome;
      search_ = MakePartialSearch(problem_, method_);
      result = search_->Continue(scratch, pause_at, expanded);
    }
    if (result && result->outcome == Outcome::kPartial && failure_)
      result->partial_reason = failure_;
    return result;
  }

 private:
  Problem problem_;
  const Method& method_;
  std::optional<Outcome>& failure_;
  std::unique_ptr<PathSearch> search_;
};

}  // namespace

std::unique_ptr<PathSearch> MakeWholeOrPartialSearch(const Problem& problem, const Method& method,
                                                     std::optional<Outcome>& failure) {
  return std::make_unique<WholeOrPartialSearch>(problem, method, failure);
}

}  // namespace waypost
