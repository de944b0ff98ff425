#pragma once

// Turning a planner's route into the points that a caller asked for.

#include <vector>

#include "server/graph/grid/grid_view.h"
#include "server/graph/route.h"
#include "server/graph/waypoint/waypoint_view.h"

namespace waypost {

struct ShapedPath {
  std::vector<PathPoint> points;
  // How much cheaper smoothing made the path.
  double saving = 0;
};

// `radius` is the agent's own, which smoothing keeps clear of walls. The route is not empty.
ShapedPath ShapePath(const GridView& view, const Route& route, PathShape shape, double radius);
ShapedPath ShapePath(const WaypointView& view, const Route& route, PathShape shape, double radius);

}  // namespace waypost
