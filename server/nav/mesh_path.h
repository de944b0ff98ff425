#pragma once

// Turning a route over a navmesh's graph into a taut path over its polygons.

#include <vector>

#include "server/nav/route.h"
#include "server/nav/waypoint_view.h"

namespace waypost {

// The fields mean what those of the same name in proto/waypost/v1/path.proto mean.
struct MeshPathOptions {
  bool every_side = false;
  double surface_step = 0;
  double corner_distance = 0;
  // The path ends where it first comes within `goal_range` of `goal`.
  double goal_range = 0;
  Spot goal;
};

struct MeshPath {
  std::vector<PathPoint> points;
  double cost = 0;
};

// The route leads from the centre of the polygon that `start` is on to that of `end`'s.
MeshPath PullPath(const WaypointView& view, const Route& route, const Spot& start, const Spot& end,
                  const MeshPathOptions& options);

}  // namespace waypost
