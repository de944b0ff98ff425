#pragma once

// Turning a route over a navmesh's graph into a taut path over its polygons.

#include <optional>
#include <vector>

#include "server/graph/route.h"
#include "server/graph/waypoint/waypoint_view.h"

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

// The part of a path that is on one polygon, or a link that leads to one.
struct MeshLeg {
  PolygonId polygon = kNoNode;
  Flat end;
  std::optional<double> link_cost = {};
};

// The route leads from the centre of the polygon that `start` is on to that of `end`'s. The path
// may cross other polygons than the route does; `legs`, if not null, is told which.
MeshPath PullPath(const WaypointView& view, const Route& route, const Spot& start, const Spot& end,
                  const MeshPathOptions& options, std::vector<MeshLeg>* legs = nullptr);

}  // namespace waypost
