#pragma once

// A* over a TautFrontier. It finds a path whenever there is one, for any costs and with no
// preprocessing, and nearly always the polygons of the cheapest.

#include <optional>
#include <span>

#include "absl/container/inlined_vector.h"
#include "server/search/navmesh/arrivals.h"
#include "server/search/navmesh/taut_frontier.h"
#include "server/search/search_limits.h"

namespace waypost {

// The polygons that a search has picked, and where its path ends.
struct MeshRoute {
  Route route;
  Arrival arrival;
};

// One search, in slices. What it is given must outlive it, and nothing else may use the frontier
// until it ends.
class CorridorSearch {
 public:
  struct Options {
    // It finds no path that costs more, with the length that is left at its arrival.
    double max_cost = kInfinity;
    // Multiplies the estimate; 0 makes it Dijkstra's algorithm.
    double weight = 1;
    // If there are any, it notes the place within `max_cost` that comes nearest one of them.
    std::span<const Spot> approached = {};
  };

  CorridorSearch(const MeshView& view, const MeshPlace& start, const Arrivals& arrivals,
                 const Options& options, TautFrontier& frontier);

  // Adds to `expanded`. It pauses at `pause_at`, or after `most` expansions.
  SearchStatus Continue(Clock::time_point pause_at, uint64_t most, uint64_t& expanded);

  // The cheapest so far, which after kFound is the last word.
  std::optional<MeshRoute> Found() const;
  // Requires places to approach, and a call of Continue.
  MeshRoute Nearest() const;

 private:
  class GoalGuide;
  struct Ending {
    double measure = kInfinity;
    uint32_t label = kNoNode;
    Arrival arrival;
  };

  void Approach(uint32_t index);
  MeshRoute RouteTo(const Ending& ending) const;

  const MeshView& view_;
  const PolygonId start_;
  const Arrivals& arrivals_;
  const Options options_;
  TautFrontier& frontier_;
  // No arrival is further than `aim_radius_` from one of these.
  absl::InlinedVector<Flat, 4> aims_;
  double aim_radius_ = 0;
  // The least that a shortcut and the way on from it can cost.
  double after_shortcut_ = kInfinity;
  bool pruned_by_cost_ = false;
  Ending cheapest_;
  Ending nearest_;
};

}  // namespace waypost
