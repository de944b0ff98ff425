#pragma once

// The fields mean what those of the same name in proto/waypost/v1/timing.proto mean.

#include <cstdint>
#include <optional>
#include <vector>

#include "server/graph/timetables/timetable.h"

namespace waypost {

struct TimedPoint {
  double time = 0;
  Point position;
};

struct MovingObstacle {
  double radius = 0;
  std::vector<TimedPoint> course;
  bool repeats = false;
};

struct Vehicle {
  double acceleration = 0;
  std::optional<double> turn_speed = {};
  uint32_t turn_spacing = 0;
  std::optional<Point> heading = {};
  double initial_speed = 0;
  bool stop_at_goal = false;
};

struct Moment {
  double arrival = 0;
  double wait = 0;
  double speed = 0;
};

}  // namespace waypost
