#include "server/api/timing_proto.h"

#include "absl/strings/str_cat.h"
#include "server/api/field_readers.h"
#include "server/formats/messages/graph_proto.h"

namespace waypost {
namespace {

Vehicle ReadVehicle(const v1::Vehicle& vehicle) {
  Vehicle out{.acceleration = vehicle.acceleration(),
              .turn_spacing = vehicle.turn_spacing(),
              .initial_speed = vehicle.initial_speed(),
              .stop_at_goal = vehicle.stop_at_goal()};
  if (vehicle.has_turn_speed()) out.turn_speed = vehicle.turn_speed();
  if (vehicle.has_heading()) out.heading = FromProto(vehicle.heading());
  return out;
}

}  // namespace

absl::StatusOr<Timing> FromProto(const v1::Timing& timing) {
  Timing out{timing.departure(), timing.speed()};
  for (const v1::MovingObstacle& obstacle : timing.obstacles()) {
    out.obstacles.push_back({obstacle.radius(), {}, obstacle.repeats()});
    for (const v1::TimedPoint& point : obstacle.course()) {
      if (!point.has_position()) {
        return absl::InvalidArgumentError(
            absl::StrCat("timing.obstacles[", out.obstacles.size() - 1, "].course[",
                         out.obstacles.back().course.size(), "] needs a position"));
      }
      out.obstacles.back().course.push_back({point.time(), FromProto(point.position())});
    }
  }
  for (const v1::Timetable& timetable : timing.timetables()) {
    absl::StatusOr<Timetable> read = FromProto(timetable);
    if (!read.ok()) {
      return absl::InvalidArgumentError(
          absl::StrCat("timing.timetables[", out.timetables.size(), "].", read.status().message()));
    }
    out.timetables.push_back(*std::move(read));
  }
  if (timing.has_vehicle()) out.vehicle = ReadVehicle(timing.vehicle());
  return out;
}

}  // namespace waypost
