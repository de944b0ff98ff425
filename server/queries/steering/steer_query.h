#pragma once

// One step of a crowd. The fields mean what those of the same name in
// proto/waypost/v1/steering.proto mean. The engine checks every value, so callers only copy them.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/planners/path_query.h"

namespace waypost {

struct CrowdAgent {
  Point position;
  Point velocity;
  double radius = 0;
  double max_speed = 0;
  double stop_distance = 0;
  std::optional<uint64_t> node = {};
  uint32_t priority = 0;
  // Its route is that many of the query's points, after those of the agents before it.
  size_t route_size = 0;
};

struct SteerQuery : PathOptions {
  std::string graph;
  std::vector<CrowdAgent> agents;
  std::vector<Point> routes;
  double time_step = 0;
  double time_horizon = 0;
  double agent_height = 0;
  uint32_t max_neighbours = 0;
};

struct Steering {
  absl::Status error;
  Point velocity;
  Point position;
  uint64_t node = 0;
  uint32_t passed = 0;
  bool arrived = false;
  bool lost = false;
};

struct SteerReply {
  uint64_t graph_version = 0;
  std::vector<Steering> agents;
  SearchStats stats;
};

}  // namespace waypost
