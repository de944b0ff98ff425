#include "server/search/timed/encounter.h"

#include <algorithm>
#include <cmath>

namespace waypost {
namespace {

// Makes the spans of two stretches of one course overlap where they meet.
constexpr double kOverlapSeconds = 100 * Hazards::kInstant;
// To come this little too near is to touch.
constexpr double kGrazeShare = 1e-9;

// a + b * times
Point Along(const Point& a, const Point& b, double times) {
  return {a.x + b.x * times, a.y + b.y * times, a.z + b.z * times};
}
double Inner(const Point& a, const Point& b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

// Calls `visit(x)` wherever `start + rate * x` has this length.
template <typename Visit>
void ForEachRoot(const Point& start, const Point& rate, double length, Visit visit) {
  const double square = Inner(rate, rate);
  if (square < 1e-24 * length * length) return;
  const double middle = -Inner(start, rate) / square;
  const Point nearest = Along(start, rate, middle);
  const double room = length * length - Inner(nearest, nearest);
  if (room <= 0) return;
  for (const double side : {-1.0, 1.0}) visit(middle + side * std::sqrt(room / square));
}

// With the agent at share s of its way and the obstacle at share u of its own, the gap between them
// is `gap + own * s + other * u`. This gives the range of `u - lead * s` where that is too short.
// Its ends are at corners of the square of shares, on its sides, or where a line of one value
// touches the ellipse.
std::optional<Hazards::Span> RangeOfShares(const Point& gap, const Point& own, const Point& other,
                                           double lead, double distance, double overlap) {
  Hazards::Span range{kInfinity, -kInfinity};
  const auto add = [&](double s, double u, double margin) {
    if (s < 0 || s > 1 || u < 0 || u > 1) return;
    range = {std::min(range.from, u - lead * s - margin),
             std::max(range.to, u - lead * s + margin)};
  };
  for (const double end : {0.0, 1.0}) {
    const Point at_end = Along(gap, own, end);
    for (const double u : {0.0, 1.0}) {
      if (Distance(Along(at_end, other, u), {}) < distance * (1 - kGrazeShare))
        add(end, u, overlap);
    }
    ForEachRoot(at_end, other, distance, [&](double u) { add(end, u, 0); });
    ForEachRoot(Along(gap, other, end), own, distance, [&](double s) { add(s, end, 0); });
  }
  const Point closing = Along(own, other, lead);
  if (const double square = Inner(closing, closing); square > 1e-24 * distance * distance) {
    const auto across = [&](const Point& v) {
      return Along(v, closing, -Inner(v, closing) / square);
    };
    ForEachRoot(across(gap), across(other), distance, [&](double value) {
      const double s = -Inner(Along(gap, other, value), closing) / square;
      add(s, value + lead * s, 0);
    });
  }
  return range.from <= range.to ? std::optional(range) : std::nullopt;
}

}  // namespace

std::optional<Hazards::Span> Encounter(const Passage& passage, const TimedPoint& first,
                                       const TimedPoint& last, double distance) {
  const double length = last.time - first.time;
  const auto range_within = [&](double reach) {
    return RangeOfShares(Along(passage.from, first.position, -1),
                         Along(passage.to, passage.from, -1),
                         Along(first.position, last.position, -1), passage.duration / length, reach,
                         kOverlapSeconds / length);
  };
  if (!range_within(distance * (1 - kGrazeShare))) return std::nullopt;
  const std::optional<Hazards::Span> range = range_within(distance);
  if (!range) return std::nullopt;
  return Hazards::Span{first.time + range->from * length, first.time + range->to * length};
}

}  // namespace waypost
