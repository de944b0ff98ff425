// Crowds that are hard to get through, and a judge of how they walk.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "tests/support/navmesh/tiled_world.h"
#include "waypost/crowd.h"
#include "waypost/mirror.h"

namespace waypost::testing {

// Its world has y up. Agents start at least 2 apart, and so do their goals.
struct CrowdScene {
  std::string name;
  TiledWorld world;
  std::vector<WorldTrip> trips;
  double radius = 0.5;
  double speed = 3;
  double time_step = 0.1;
};

// Each goes to the far side of a circle.
CrowdScene CircleSwap(int count);
// Two blocks, `columns` wide, fill a corridor from wall to wall and change places.
CrowdScene TwoWayCorridor(int count, int columns);
// Two blocks change rooms, by one door of this width.
CrowdScene TwoWayDoor(int count, double width);
// Between seeded places in the largest part of a world.
CrowdScene Town(std::string name, TiledWorld world, int count, uint64_t seed);

// The least distance between two of one floor, as a share of their radii together.
double ClosestShare(const std::vector<Point>& places, double radius);

struct CrowdReport {
  // Until all had arrived, or time was up.
  int steps = 0;
  int arrived = 0;
  double closest_share = kInfinity;
  // Steps that end off the mesh, go through a wall, or are too fast.
  int wrong_steps = 0;
  // In Crowd::Step, but for the first, which finds every path.
  double seconds = 0;
};

// The mirror has the scene's world. `watch` is given the places after each step.
CrowdReport WalkScene(const CrowdScene& scene, Mirror& mirror, double most_seconds,
                      const std::function<void(const std::vector<Point>&)>& watch = {});

}  // namespace waypost::testing
