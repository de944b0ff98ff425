#pragma once

#include "server/graph/waypoint/waypoint_view.h"

namespace waypost {

// Goes round the start of a side, through polygons that the agent can use, and gives the side that
// stops it: a wall, or one with a polygon behind it that the agent cannot use. That is the same
// from anywhere on the way. kNoSide if nothing does.
inline SideId WallAtStartOf(const WaypointView& view, SideId first) {
  const Mesh& mesh = *view.graph().mesh();
  SideId side = first;
  do {
    if (!view.CanUse(mesh.neighbour(side))) return side;
    side = mesh.Next(mesh.side(side).twin);
  } while (side != first);
  return kNoSide;
}

}  // namespace waypost
