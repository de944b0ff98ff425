#pragma once

// Questions about space other than paths. The fields mean what those of the same name in
// proto/waypost/v1/spatial.proto mean. The engine checks every value, so callers only copy them.

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "server/planners/path_query.h"

namespace waypost {

struct SpatialQuery : PathOptions {
  struct Nearest {};
  struct Raycast {
    Point to;
    std::optional<double> height_tolerance;
  };
  struct Advance {
    Point direction;
    double distance = 0;
  };
  struct Wander {
    double radius = 0;
    uint64_t seed = 0;
  };
  struct Flee {
    std::vector<Point> threats;
    double max_cost = 0;
  };
  struct Reach {
    Location goal;
  };
  using Question = std::variant<Nearest, Raycast, Advance, Wander, Flee, Reach>;

  std::string graph;
  Location origin;
  Question question;
};

struct SpatialReply {
  Outcome outcome = Outcome::kFound;
  uint64_t graph_version = 0;
  std::optional<Snap> origin;
  std::optional<Snap> point;
  std::optional<Snap> goal;
  bool blocked = false;
  std::optional<Point> normal;
  std::vector<PathPoint> points;
  double cost = 0;
  SearchStats stats;
};

}  // namespace waypost
