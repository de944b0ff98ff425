#pragma once

#include <cstdint>

#include "server/base/plane.h"

namespace waypost {

// The velocities whose part along `normal` is at least `least`.
struct VelocityLimit {
  // Positive if the velocity breaks it.
  double Breach(Flat velocity) const { return least - Dot(normal, velocity); }

  Flat normal;  // Of length 1.
  double least = 0;
};

// One agent as avoidance knows it, whatever it stands on.
struct Body {
  Spot spot;
  Flat velocity;
  // What it would do if it were alone.
  Flat wish;
  // The last point of its route, or else where it is.
  Flat goal;
  double radius = 0;
  double max_speed = 0;
  // How far it still has to go if its goal is close, and otherwise infinity.
  double near_goal = 0;
  uint32_t priority = 0;
  // Its limits among those of all walls. Standing still breaks none.
  uint32_t first_wall = 0;
  uint32_t wall_count = 0;
};

// The fields mean what those of the same name in proto/waypost/v1/steering.proto mean, but have
// their defaults filled in.
struct CrowdSettings {
  double time_step = 0;
  double time_horizon = 0;
  double agent_height = 0;
  uint32_t max_neighbours = 0;
};

}  // namespace waypost
