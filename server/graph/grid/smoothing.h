#pragma once

#include <span>
#include <vector>

#include "server/graph/grid/grid_view.h"
#include "server/graph/route.h"

namespace waypost {

struct SmoothWalk {
  // The end of each segment.
  std::vector<Cell> cells;
  double saving = 0;
};

// Replaces stretches of a walk, which has no links, by straight segments. A new segment keeps
// `radius` clear of every cell that the agent cannot use, does not even touch one, and crosses only
// cells of one area and cost. So it is always legal and never dearer than what it replaces.
SmoothWalk Smooth(const GridView& view, std::span<const Step> walk, double radius);

// The cost of a segment that Smooth could make; infinite for any other.
double SegmentCost(const GridView& view, Cell from, Cell to, double radius);

}  // namespace waypost
