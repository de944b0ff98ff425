#include "server/runtime/toolbox/toolbox_check.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/graph/limits.h"
#include "server/index/clusters/partition.h"
#include "server/runtime/query_check.h"
#include "server/search/timed/driver.h"

namespace waypost {
namespace {

constexpr double kLatestTime = 1e12;
constexpr double kShortestTime = 1e-3;
constexpr size_t kMostTimedEntries = 4096;

absl::Status Within(const std::string& field, const absl::Status& status) {
  return status.ok() ? status : absl::Status(status.code(), absl::StrCat(field, status.message()));
}

absl::Status CheckObstacle(const MovingObstacle& obstacle) {
  RETURN_IF_ERROR(CheckRange("radius", obstacle.radius, kMinFactor, kMaxMagnitude));
  if (obstacle.course.size() < 2) {
    return absl::InvalidArgumentError(
        "course needs two or more points; for one that stands, give its place at two times");
  }
  for (size_t i = 0; i < obstacle.course.size(); ++i) {
    const TimedPoint& point = obstacle.course[i];
    const std::string field = absl::StrCat("course[", i, "].");
    RETURN_IF_ERROR(Within(field, CheckRange("time", point.time, -kLatestTime, kLatestTime)));
    RETURN_IF_ERROR(Within(field, CheckPoint("position", point.position)));
    if (i > 0 && point.time - obstacle.course[i - 1].time < kShortestTime / 2) {
      return absl::InvalidArgumentError(field + "time must be 0.001 or more after the one before");
    }
  }
  return absl::OkStatus();
}

absl::Status CheckTimetable(const Timetable& timetable, const Snapshot& snapshot) {
  RETURN_IF_ERROR(CheckLocation("source", timetable.from, snapshot));
  RETURN_IF_ERROR(CheckLocation("target", timetable.to, snapshot));
  const auto& [windows, period, duration] = timetable.openings;
  if (windows.empty()) return absl::InvalidArgumentError("windows is empty; give at least one");
  for (size_t i = 0; i < windows.size(); ++i) {
    const std::string field = absl::StrCat("windows[", i, "].");
    RETURN_IF_ERROR(Within(field, CheckRange("open", windows[i].open, -kLatestTime, kLatestTime)));
    RETURN_IF_ERROR(
        Within(field, CheckRange("close", windows[i].close, windows[i].open, kLatestTime)));
    if (i > 0 && windows[i].open <= windows[i - 1].close) {
      return absl::InvalidArgumentError(field + "open must be after the window before has closed");
    }
  }
  RETURN_IF_ERROR(CheckRange("duration", duration.value_or(0), 0, kLatestTime));
  if (period == 0) return absl::OkStatus();
  const double span = windows.back().close - windows.front().open;
  return CheckRange("period", period, std::max(span, kShortestTime), kLatestTime);
}

absl::Status CheckVehicle(const Vehicle& vehicle, double top_speed) {
  RETURN_IF_ERROR(CheckRange("acceleration", vehicle.acceleration, kMinFactor, kMaxMagnitude));
  RETURN_IF_ERROR(CheckRange("turn_speed", vehicle.turn_speed.value_or(0), 0, kMaxMagnitude));
  RETURN_IF_ERROR(CheckRange("turn_spacing", vehicle.turn_spacing, 0, kMaxTurnSpacing));
  RETURN_IF_ERROR(CheckRange("initial_speed", vehicle.initial_speed, 0, top_speed));
  if (!vehicle.heading) return absl::OkStatus();
  RETURN_IF_ERROR(CheckPoint("heading", *vehicle.heading));
  if (vehicle.heading->x != 0 || vehicle.heading->y != 0) return absl::OkStatus();
  return absl::InvalidArgumentError("heading has no x or y; leave it out for any");
}

absl::Status CheckTiming(const Timing& timing, const Snapshot& snapshot) {
  RETURN_IF_ERROR(CheckRange("departure", timing.departure, -kLatestTime, kLatestTime));
  RETURN_IF_ERROR(CheckFactor("speed", timing.pace()));
  if (!timing.obstacles.empty()) RETURN_IF_ERROR(NeedsPositions("obstacles", snapshot));
  size_t points = 0;
  size_t windows = 0;
  for (const MovingObstacle& obstacle : timing.obstacles) points += obstacle.course.size();
  for (const Timetable& timetable : timing.timetables) windows += timetable.openings.windows.size();
  if (std::max(points, windows) > kMostTimedEntries) {
    return absl::ResourceExhaustedError(absl::StrCat(
        points > windows ? "obstacles" : "timetables", " have over ", kMostTimedEntries,
        points > windows ? " points" : " windows", " in all; send only those near the trip"));
  }
  for (size_t i = 0; i < timing.obstacles.size(); ++i) {
    RETURN_IF_ERROR(
        Within(absl::StrCat("obstacles[", i, "]."), CheckObstacle(timing.obstacles[i])));
  }
  for (size_t i = 0; i < timing.timetables.size(); ++i) {
    RETURN_IF_ERROR(Within(absl::StrCat("timetables[", i, "]."),
                           CheckTimetable(timing.timetables[i], snapshot)));
  }
  if (!timing.vehicle) return absl::OkStatus();
  return Within("vehicle.", CheckVehicle(*timing.vehicle, timing.pace()));
}

absl::Status CheckClusters(const ClusterOptions& options, const Snapshot& snapshot) {
  constexpr uint64_t kMostClusters = 1 << 20;
  RETURN_IF_ERROR(CheckRange("clusters.size", options.size, 2, 64));
  RETURN_IF_ERROR(CheckRange("clusters.levels", options.levels, 1, Partition::kMaxLevels));
  if (snapshot.node_count() / (options.size * options.size) <= kMostClusters) return {};
  return absl::ResourceExhaustedError(absl::StrCat("clusters.size would give \"", snapshot.name(),
                                                   "\" over a million clusters; raise it"));
}

absl::Status CheckPlannerTakes(const PathQuery& query, const Snapshot& snapshot) {
  const auto is = [&query](auto... planners) { return ((query.planner == planners) || ...); };
  using enum PlannerKind;
  const bool timed = query.timing != nullptr || is(kSipp, kVehicle);
  const bool driven = query.timing != nullptr && query.timing->vehicle;
  const bool bounded = timed || is(kIda, kSma);
  const std::pair<bool, const char*> faults[] = {
      {timed && !is(kAuto, kSipp, kVehicle), "timing is for sipp and vehicle; choose one, or auto"},
      {driven && is(kSipp), "timing.vehicle is for the planner vehicle; choose that, or auto"},
      {!driven && is(kVehicle), "vehicle needs timing.vehicle; for a walker choose sipp"},
      {driven && !std::holds_alternative<Grid>(snapshot.graph()),
       "vehicle serves only grids; sipp serves this graph, without timing.vehicle"},
      {timed && (query.shape == PathShape::kSmoothed || query.surface_step > 0 ||
                 query.corner_distance > 0),
       "a timed path cannot be reshaped; the planners without timing take smoothed, surface_step "
       "and corner_distance"},
      {timed && query.goal_range > 0 && TraitsOf(snapshot.graph()).continuous,
       "sipp takes no goal_range on a navmesh; the planners without timing do"},
      {bounded && query.partial,
       "partial would pass this planner's memory limit; choose auto without timing, hierarchical, "
       "astar, dijkstra, hpa, bfs or dfs"},
      {!bounded && query.max_held_nodes != 0, "max_held_nodes is for ida, sma, sipp and vehicle"},
      {query.clusters && !is(kHpa), "clusters is for hpa; choose that, or leave it out"},
      {query.heuristic != HeuristicKind::kAuto &&
           (timed || is(kBfs, kDfs, kHpa) || (bounded && query.heuristic != HeuristicKind::kZero)),
       "this planner does not take that heuristic; astar and jps take any, and ida and sma zero"},
  };
  for (const auto& [holds, message] : faults) {
    if (holds) return absl::FailedPreconditionError(message);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status CheckToolboxFields(const PathQuery& query, const Snapshot& snapshot,
                                const QueryLimits& limits) {
  RETURN_IF_ERROR(CheckPlannerTakes(query, snapshot));
  RETURN_IF_ERROR(CheckCount("nodes of max_held_nodes", query.max_held_nodes, limits.max_held_nodes,
                             "--max-held-nodes"));
  if (query.planner == PlannerKind::kHpa) {
    return CheckClusters(query.clusters.value_or(ClusterOptions()).WithDefaults(), snapshot);
  }
  if (query.timing == nullptr) return absl::OkStatus();
  return Within("timing.", CheckTiming(*query.timing, snapshot));
}

}  // namespace waypost
