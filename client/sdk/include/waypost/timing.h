// Shorthand for timed queries. Set any other field on the message that these return.
//
//   v1::Timing& timing = *query.mutable_timing();
//   *timing.add_obstacles() = timing::Patrol(0.5, {{0, Xyz(4, 0)}, {6, Xyz(4, 6)}, {12, Xyz(4,
//   0)}}); *timing.add_timetables() = timing::Ferry(At(9, 2), At(20, 2), /*leaves=*/0,
//   /*every=*/60, 25);
#pragma once

#include <utility>
#include <vector>

#include "waypost/query.h"
#include "waypost/v1/timing.pb.h"

namespace waypost::timing {

// Times and places.
using Course = std::vector<std::pair<double, v1::Point>>;

// An obstacle that goes its course once.
inline v1::MovingObstacle Passer(double radius, const Course& course) {
  v1::MovingObstacle obstacle;
  obstacle.set_radius(radius);
  for (const auto& [time, position] : course) {
    v1::TimedPoint& point = *obstacle.add_course();
    point.set_time(time);
    *point.mutable_position() = position;
  }
  return obstacle;
}

// One that goes round it for ever.
inline v1::MovingObstacle Patrol(double radius, const Course& course) {
  v1::MovingObstacle obstacle = Passer(radius, course);
  obstacle.set_repeats(true);
  return obstacle;
}

// A move that may be begun from `open` to `close`, and again after each `period` unless that is 0.
inline v1::Timetable Gate(v1::Location source, v1::Location target, double open, double close,
                          double period = 0) {
  v1::Timetable timetable;
  *timetable.mutable_source() = std::move(source);
  *timetable.mutable_target() = std::move(target);
  v1::TimeWindow& window = *timetable.add_windows();
  window.set_open(open);
  window.set_close(close);
  timetable.set_period(period);
  return timetable;
}

// A ride that leaves at set moments.
inline v1::Timetable Ferry(v1::Location source, v1::Location target, double leaves, double every,
                           double duration) {
  v1::Timetable timetable = Gate(std::move(source), std::move(target), leaves, leaves, every);
  timetable.set_duration(duration);
  return timetable;
}

}  // namespace waypost::timing
