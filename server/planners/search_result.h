#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "server/graph/route.h"
#include "server/planners/path_query.h"
#include "server/search/search_limits.h"

namespace waypost {

class CoarseRoute;

// What only some planners add to a reply; see PathReply.
struct ResultDetail {
  double remaining_cost = 0;
  std::vector<PathPoint> coarse_points = {};
  // A timed path has these in place of a route.
  std::vector<PathPoint> timed_points = {};
  std::vector<Moment> moments = {};
};

// Work on clusters that a search had to do first.
struct Preparation {
  uint64_t clusters_built = 0;
  Clock::duration time{};
};

// The result of a search, before it is shaped for one caller.
struct SearchResult {
  Outcome outcome = Outcome::kUnreachable;
  std::optional<Outcome> partial_reason;
  PlannerKind planner = PlannerKind::kAuto;
  // The rest is set only with a path.
  double cost = 0;
  double bound = 0;
  uint32_t goal = 0;
  NodeId end = kNoNode;
  // May be empty if only the cost was asked for.
  Route route;
  // On a continuous graph, the path's line over the route, and the point of `end` where it ends.
  // Its cost is then as seen from above.
  std::vector<TurningPoint> turns = {};
  std::optional<Point> arrival = {};
  // A stale hierarchy could not vouch for its answer, so another planner searched.
  bool index_too_old = false;
  // Its line met a cap. A change of area on the route adds a point, which may lengthen it.
  bool held_to_cap = false;
  // A partial one ends where it has cost this much.
  double cut_at_cost = kInfinity;
  Footprint footprint = {};
  Preparation preparation = {};
  std::shared_ptr<const ResultDetail> detail = {};
  // The rest of the coarse route that this is a leg of.
  std::shared_ptr<CoarseRoute> coarse_route = {};

  static SearchResult NoPath(Outcome outcome, PlannerKind planner) {
    SearchResult result;
    result.outcome = outcome;
    result.planner = planner;
    return result;
  }

  bool has_path() const { return outcome == Outcome::kFound || outcome == Outcome::kPartial; }
  bool optimal() const { return outcome == Outcome::kFound && bound == 1; }
};

}  // namespace waypost
