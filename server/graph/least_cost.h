#pragma once

#include <algorithm>

#include "server/base/metric.h"
#include "server/graph/cost_floor.h"

namespace waypost {

// No path between two places, in a view's coordinates, costs less than this. As a heuristic it is
// consistent whichever end is held fixed.
inline double LeastCost(const CostFloor& floor, const Point& from, const Point& to) {
  const double direct = floor.cost_per_length * Distance(floor.metric, from, to);
  if (direct <= floor.cheapest_shortcut) return direct;
  const double walk = Distance(floor.metric, from, floor.shortcut_entries) +
                      Distance(floor.metric, to, floor.shortcut_exits);
  return std::min(direct, floor.cheapest_shortcut + floor.cost_per_length * walk);
}

// The same from any place in one box to any in another.
inline double LeastCost(const CostFloor& floor, const Box& from, const Box& to) {
  const auto walk = [&floor](const Box& a, const Box& b) {
    return floor.cost_per_length * Distance(floor.metric, a, b);
  };
  if (floor.cheapest_shortcut == kInfinity) return walk(from, to);
  return std::min(walk(from, to), walk(from, floor.shortcut_entries) + floor.cheapest_shortcut +
                                      walk(floor.shortcut_exits, to));
}

}  // namespace waypost
