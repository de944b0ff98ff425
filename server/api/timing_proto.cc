#include "server/api/timing_proto.h"

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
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

absl::Status ReadTimetable(const v1::Timetable& timetable, size_t index, Timetable& out) {
  const std::string field = absl::StrCat("timing.timetables[", index, "].");
  RETURN_IF_ERROR(ReadLocation((field + "source").c_str(), {}, timetable.source(), out.from));
  RETURN_IF_ERROR(ReadLocation((field + "target").c_str(), {}, timetable.target(), out.to));
  out.two_way = timetable.two_way();
  out.openings.period = timetable.period();
  if (timetable.has_duration()) out.openings.duration = timetable.duration();
  for (const v1::TimeWindow& window : timetable.windows()) {
    out.openings.windows.push_back({window.open(), window.close()});
  }
  return absl::OkStatus();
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
    const size_t index = out.timetables.size();
    RETURN_IF_ERROR(ReadTimetable(timetable, index, out.timetables.emplace_back()));
  }
  if (timing.has_vehicle()) out.vehicle = ReadVehicle(timing.vehicle());
  return out;
}

}  // namespace waypost
