#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "server/catalog/versions/indexed_view.h"
#include "server/planners/end_points.h"
#include "server/planners/planner_choice.h"
#include "server/planners/search_result.h"
#include "server/search/scratch.h"
#include "server/search/search_limits.h"

namespace waypost {

// What a search is to find. What it refers to must outlive the search.
struct Problem {
  const IndexedView& indexed;
  const EndPoints& ends;
  SearchLimits limits;
  bool wants_route = true;
};

// One planner's search for one problem, in slices that all use the same scratch.
class PathSearch {
 public:
  virtual ~PathSearch() = default;

  // Gives nothing if it paused. Adds the nodes that it expanded to `expanded`.
  virtual std::optional<SearchResult> Continue(Scratch& scratch, Clock::time_point pause_at,
                                               uint64_t& expanded) = 0;
};

// Which of its searches a kind of graph is asked for.
enum class SearchStyle : uint8_t { kOnline, kIndexed, kPartial };

// For a search that ended without a path.
inline Outcome FailureAfter(SearchStatus status) {
  return status == SearchStatus::kUnreachable ? Outcome::kUnreachable : Outcome::kBudgetExhausted;
}
inline SearchResult NoPathAfter(SearchStatus status, PlannerKind planner) {
  return SearchResult::NoPath(FailureAfter(status), planner);
}

// A route that is then pulled taut or straightened may start out this many times dearer, so its
// search looks that far past `max_cost`.
inline constexpr double kCapAllowance = 2;
// Takes a result that went from node to node. On a continuous graph it gives the taut path that
// callers get, held to the problem's cap, and on any other the same result.
SearchResult Refine(const Problem& problem, const Method& method, SearchResult result,
                    Scratch& scratch, uint64_t& expanded);

// Why there is no path, if that is known without a search.
std::optional<Outcome> ProvenFailure(const EndPoints& ends, const Indexes& indexes);
// The same, with what the method's hierarchy can tell as quickly.
std::optional<Outcome> ProvenFailure(const View& view, const EndPoints& ends, const Method& method);

// For each search below, the method must outlive it.

// Searches as `method` says, and online where a stale hierarchy cannot vouch for its answer. The
// problem has targets.
std::unique_ptr<PathSearch> MakePathSearch(const Problem& problem, const Method& method);

// If it reaches no target, it gives a partial result, to the place that came nearest a goal.
std::unique_ptr<PathSearch> MakePartialSearch(const Problem& problem, const Method& method);

// For a query with `partial`. `failure` says why no goal is reached, once that is known; it is set
// by the search, and must outlive it.
std::unique_ptr<PathSearch> MakeWholeOrPartialSearch(const Problem& problem, const Method& method,
                                                     std::optional<Outcome>& failure);

template <typename Search>
std::unique_ptr<PathSearch> MakeSearchOfType(const Problem& problem, const Method& method) {
  return std::make_unique<Search>(problem, method);
}

// For the adapter of a planner that goes from node to node. It runs what `make` gives, refines the
// result, and holds it to the cap. That search may look `cap_allowance` times past the cap.
std::unique_ptr<PathSearch> MakeRefinedSearch(const Problem& problem, const Method& method,
                                              SearchFactory* make, double cap_allowance = 1);

// As SearchResult::bound, where no path costs less than `floor`.
inline double BoundOver(double floor, double cost) {
  if (cost <= floor * (1 + 100 * kCostTolerance)) return 1;
  return floor > 0 ? cost / floor : 0;
}

}  // namespace waypost
