#pragma once

#include <cstdint>
#include <vector>

#include "server/base/plane.h"
#include "server/graph/types.h"

namespace waypost {

// A node, and how it is reached from the one before: by an edge, side or link or, with kNoEdge, by
// a straight or diagonal run of grid cells.
struct Step {
  NodeId node = kNoNode;
  EdgeId edge = kNoEdge;

  bool operator==(const Step&) const = default;
};

// A path as planners find it and the cache keeps it. Its first step is the start.
using Route = std::vector<Step>;

// Where a path over a continuous graph begins, bends or ends, as seen from above.
struct TurningPoint {
  // It lies on the node of this step of the path's route.
  uint32_t step = 0;
  Flat at;
};

enum class PathShape : uint8_t { kTurningPoints, kEveryNode, kSmoothed, kCostOnly };

// A point of a path as callers get it, and the segment that arrives there.
struct PathPoint {
  Point position;
  uint64_t node = 0;
  Abilities needs = 0;
  AreaId area = 0;
  bool link = false;

  bool operator==(const PathPoint&) const = default;
};

}  // namespace waypost
