#pragma once

// Following a goal that moves. The route so far is kept as a corridor, and a small A* search leaves
// it from whichever of its last nodes gives the cheapest way to the new goal.
//
// The result need not be optimal, but its bound is proven. No path to the new goal is cheaper than
// the cheapest to the old one, less the way from the new goal to the old, which a second small
// search finds. That floor sinks with each move, so in time the caller must search anew.
//
// Choose it for a lone pursuer far from its quarry, where a full search is dear.
//
// The corridor is after Mononen's dtPathCorridor, in Detour; the floor is the correction for a
// moving target in Koenig, Likhachev and Sun, "Speeding up Moving-Target Search", 2007.

#include <cstdint>
#include <optional>

#include "server/graph/view.h"
#include "server/search/scratch.h"

namespace waypost {

struct Corridor {
  Route route;
  double cost = 0;
  // No path between the route's ends costs less.
  double floor = 0;

  double bound() const { return cost <= floor * (1 + kCostTolerance) ? 1 : cost / floor; }
};

// Leads `route` on to `goal`, or gives nothing if it finds no way within `max_bound` near the
// route's end. The route can be walked in `view`, though it may come from another version, and
// `floor` is as in Corridor. It is too short a search to be worth slicing. Adds to `expanded`.
std::optional<Corridor> Chase(const View& view, const Route& route, double floor, NodeId goal,
                              double max_bound, Scratch& scratch, uint64_t& expanded);

}  // namespace waypost
