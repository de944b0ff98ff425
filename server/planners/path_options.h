#pragma once

// How a path is to be found. The names mean what those in proto/waypost/v1 mean. The engine checks
// every value, so callers only copy them.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <variant>
#include <vector>

#include "server/graph/agent.h"
#include "server/graph/route.h"
#include "server/graph/zone.h"
#include "server/index/clusters/cluster_cost.h"
#include "server/planners/planner_table.h"
#include "server/search/timed/timing.h"

namespace waypost {

enum class HeuristicKind : uint8_t { kAuto, kEuclidean, kOctile, kManhattan, kZero, kLandmarks };

struct ClusterOptions {
  uint32_t size = 0;
  uint32_t levels = 0;
  ClusterCost cost = ClusterCost::kExact;
  bool leg_by_leg = false;

  ClusterOptions WithDefaults() const {
    return {size == 0 ? 16 : size, levels == 0 ? 2 : levels, cost, leg_by_leg};
  }
};

struct RealTimeOptions {
  uint32_t look_ahead = 0;
  uint32_t escape_region = 0;
};

struct Timing {
  double departure = 0;
  double speed = 0;
  std::vector<MovingObstacle> obstacles = {};
  std::vector<Timetable> timetables = {};
  std::optional<Vehicle> vehicle = {};

  double pace() const { return speed == 0 ? 1 : speed; }
};

// What an option means to the route cache.
enum class Caching : uint8_t {
  // Queries share a route only if they have the same value.
  kKey,
  // It acts before the search or after it, or the key has what follows from it.
  kIgnored,
  // A query that sets it neither reads nor fills the cache.
  kBypass,
};

// OPTION(type, name, Caching) for each option. The struct, its reading from every message that has
// a field of that name, the cache key and the check that a real is not negative all follow.
#define WAYPOST_PATH_OPTIONS(OPTION)                         \
  OPTION(Agent, agent, kIgnored)                             \
  OPTION(uint64_t, min_version, kIgnored)                    \
  OPTION(PlannerKind, planner, kKey)                         \
  OPTION(HeuristicKind, heuristic, kKey)                     \
  OPTION(double, weight, kKey)                               \
  OPTION(PathShape, shape, kIgnored)                         \
  OPTION(double, goal_range, kKey)                           \
  OPTION(std::optional<double>, snap_distance, kIgnored)     \
  OPTION(bool, partial, kKey)                                \
  OPTION(std::optional<double>, max_cost, kKey)              \
  OPTION(uint64_t, max_expansions, kKey)                     \
  OPTION(uint64_t, max_held_nodes, kKey)                     \
  OPTION(bool, no_cache, kBypass)                            \
  OPTION(std::vector<Zone>, zones, kBypass)                  \
  OPTION(std::vector<std::string>, open_doors, kBypass)      \
  OPTION(double, surface_step, kIgnored)                     \
  OPTION(double, corner_distance, kIgnored)                  \
  OPTION(bool, prefer_connected, kKey)                       \
  OPTION(std::optional<ClusterOptions>, clusters, kBypass)   \
  OPTION(std::shared_ptr<const Timing>, timing, kBypass)     \
  OPTION(std::optional<RealTimeOptions>, real_time, kBypass) \
  OPTION(uint32_t, max_traced_nodes, kBypass)

// The options of every kind of query and of plans. One that a message lacks stays at zero.
struct PathOptions {
#define WAYPOST_DECLARE(type, name, caching) type name = {};
  WAYPOST_PATH_OPTIONS(WAYPOST_DECLARE)
#undef WAYPOST_DECLARE

  // Calls `visit(name, value, std::integral_constant<Caching, ...>())` for each option.
  template <typename Visit>
  void ForEach(Visit visit) const {
#define WAYPOST_VISIT(type, name, caching) \
  visit(#name, name, std::integral_constant<Caching, Caching::caching>());
    WAYPOST_PATH_OPTIONS(WAYPOST_VISIT)
#undef WAYPOST_VISIT
  }

  // Whether the query sees the graph with changes of its own.
  bool changes_graph() const { return !zones.empty() || !open_doors.empty(); }
};

}  // namespace waypost
