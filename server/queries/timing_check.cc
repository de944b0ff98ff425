#include "server/queries/timing_check.h"

#include <algorithm>
#include <string>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/queries/query_check.h"
#include "server/search/timed/driver.h"

namespace waypost {
namespace {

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
  return waypost::CheckTimetable(timetable);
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

absl::Status CheckTimingFields(const Timing& timing, const Snapshot& snapshot) {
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

}  // namespace

absl::Status CheckTiming(const Timing& timing, const Snapshot& snapshot) {
  return Within("timing.", CheckTimingFields(timing, snapshot));
}

}  // namespace waypost
