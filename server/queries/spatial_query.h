#pragma once

// Questions about space other than paths. The fields mean what those of the same name in
// proto/waypost/v1/spatial.proto mean. The engine checks every value, so callers only copy them.

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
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
  struct Slide {
    Point to;
  };
  struct Heights {};
  struct WallDistance {
    std::optional<double> max_distance = {};
  };
  struct RandomPoint {
    std::optional<Shape> region = {};
    std::vector<uint32_t> areas = {};
    uint64_t seed = 0;
  };
  struct LineOfSight {
    Point to;
    bool level_only = false;
  };
  struct Surround {
    std::vector<Point> pursuers;
    double distance = 0;
    double spacing = 0;
  };
  struct Neighbourhood {
    double radius = 0;
  };
  using Question = std::variant<Nearest, Raycast, Advance, Wander, Flee, Reach, Slide, Heights,
                                WallDistance, RandomPoint, LineOfSight, Surround, Neighbourhood>;

  std::string graph;
  Location origin;
  Question question;
  std::optional<uint64_t> origin_node = {};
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
  double wall_distance = 0;
  std::vector<Snap> places;
  std::vector<uint64_t> nodes;
  std::vector<std::pair<Point, Point>> walls;
};

}  // namespace waypost
