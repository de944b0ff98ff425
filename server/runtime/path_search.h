#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "server/runtime/end_points.h"
#include "server/runtime/plan.h"
#include "server/runtime/planner_choice.h"
#include "server/runtime/profile.h"
#include "server/search/scratch.h"
#include "server/search/search_limits.h"

namespace waypost {

// What a search is to find. What it refers to must outlive the search.
struct Problem {
  const Profile& profile;
  const EndPoints& ends;
  SearchLimits limits;
  bool wants_route = true;
};

// One planner's search for one problem, in slices that all use the same scratch.
class PathSearch {
 public:
  virtual ~PathSearch() = default;

  // Gives nothing if it paused. Adds the nodes that it expanded to `expanded`.
  virtual std::optional<Plan> Continue(Scratch& scratch, Clock::time_point pause_at,
                                       uint64_t& expanded) = 0;
};

// For a search that ended without a path.
inline Outcome FailureAfter(SearchStatus status) {
  return status == SearchStatus::kUnreachable ? Outcome::kUnreachable : Outcome::kBudgetExhausted;
}
inline Plan NoPathAfter(SearchStatus status, PlannerKind planner) {
  return Plan::NoPath(FailureAfter(status), planner);
}

// A route that is then pulled taut or straightened may start out this many times dearer, so its
// search looks that far past `max_cost`.
inline constexpr double kCapAllowance = 2;
// Takes a plan that went from node to node. On a continuous graph it gives the taut path that
// callers get, held to the problem's cap, and on any other the same plan.
Plan Refine(const Problem& problem, const Method& method, Plan plan, Scratch& scratch,
            uint64_t& expanded);

// Why there is no path, if that is known without a search.
std::optional<Outcome> ProvenFailure(const EndPoints& ends, const Indexes& indexes);
// The same, with what the method's hierarchy can tell as quickly.
std::optional<Outcome> ProvenFailure(const View& view, const EndPoints& ends, const Method& method);

// For these three the problem has targets, and the method must outlive the search.
// Searches as `method` says, and online where a stale hierarchy cannot vouch for its answer.
std::unique_ptr<PathSearch> MakePathSearch(const Problem& problem, const Method& method);
std::unique_ptr<PathSearch> MakeOnlineSearch(const Problem& problem, const Method& method);
// Searches the scene that the hierarchy was built for, where the agent can stand on the ends.
std::unique_ptr<PathSearch> MakeHierarchySearch(const Problem& problem,
                                                const Built<Hierarchy>& hierarchy);

// If it reaches no target, it gives a partial plan to the place that came nearest a goal.
std::unique_ptr<PathSearch> MakePartialSearch(const Problem& problem, const Method& method);
// What that gives where places are nodes.
std::unique_ptr<PathSearch> MakeNearestNodeSearch(const Problem& problem, const Method& method);

}  // namespace waypost
