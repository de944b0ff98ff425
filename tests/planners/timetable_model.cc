#include "tests/planners/timetable_model.h"

#include <algorithm>
#include <cmath>

namespace waypost::testing {
namespace {

Point PlaceAt(const TimedPoint& a, const TimedPoint& b, double time) {
  const double share = b.time == a.time ? 0 : (time - a.time) / (b.time - a.time);
  return {std::lerp(a.position.x, b.position.x, share),
          std::lerp(a.position.y, b.position.y, share)};
}

double NearestApproach(const TimedPoint& a, const TimedPoint& b, const TimedPoint& c,
                       const TimedPoint& d) {
  const double begin = std::max(a.time, c.time);
  const double end = std::min(b.time, d.time);
  if (begin > end) return kInfinity;
  const auto gap = [&](double time) {
    const Point own = PlaceAt(a, b, time);
    const Point other = PlaceAt(c, d, time);
    return Point{own.x - other.x, own.y - other.y};
  };
  const Point first = gap(begin);
  const Point drift{gap(end).x - first.x, gap(end).y - first.y};
  const double square = drift.x * drift.x + drift.y * drift.y;
  const double share =
      square == 0 ? 0 : std::clamp(-(first.x * drift.x + first.y * drift.y) / square, 0.0, 1.0);
  return std::hypot(first.x + share * drift.x, first.y + share * drift.y);
}

}  // namespace

bool Collides(const Timing& timing, const TimedPoint& from, const TimedPoint& to, double slack) {
  for (const auto& [radius, course, repeats] : timing.obstacles) {
    const double period = course.back().time - course.front().time;
    double shift = repeats ? period * std::floor((from.time - course.front().time) / period) : 0;
    do {
      for (size_t i = 1; i < course.size(); ++i) {
        const TimedPoint first{course[i - 1].time + shift, course[i - 1].position};
        const TimedPoint last{course[i].time + shift, course[i].position};
        if (NearestApproach(from, to, first, last) < radius - slack) return true;
      }
      shift += period;
    } while (repeats && course.front().time + shift <= to.time);
  }
  return false;
}

const Openings* OpeningsOf(const Timing& timing, const Point& from, const Point& to) {
  for (const Timetable& each : timing.timetables) {
    const auto leads = [&](const Point& a, const Point& b) {
      return each.from == Location(a) && each.to == Location(b);
    };
    if (leads(from, to) || (each.two_way && leads(to, from))) return &each.openings;
  }
  return nullptr;
}

bool IsOpenAt(const Openings* openings, double time) {
  constexpr double kSlack = 1e-7;
  return openings == nullptr ||
         std::ranges::any_of(openings->windows, [&](const TimeWindow& window) {
           double since = time + kSlack - window.open;
           if (openings->period > 0)
             since -= openings->period * std::floor(since / openings->period);
           return since >= 0 && since <= window.close - window.open + 2 * kSlack;
         });
}

}  // namespace waypost::testing
