#pragma once

#include <cstddef>

#include "server/base/plane.h"
#include "server/graph/types.h"

namespace waypost {

// The most polygons, or rows of cells, that one small question looks at. They take under a slice or
// two, so such a question never pauses.
inline constexpr size_t kMostFlooded = 8192;

// A point that the agent can stand on, and the cell or polygon that holds it.
struct SurfacePlace {
  NodeId node = kNoNode;
  Spot spot;
};

// The place of a wall that is nearest some point.
struct NearWall {
  // Of length 1, and toward the point, even if that is on the wall.
  Flat NormalToward(Flat point) const {
    const bool apart = Squared(point - at) > 1e-12 * Squared(along);
    return Unit(apart ? point - at : LeftOf(along));
  }

  Flat at;
  // What it bounds, if that is a polygon.
  NodeId node = kNoNode;
  // Its direction, with the ground on the left.
  Flat along;
};

}  // namespace waypost
