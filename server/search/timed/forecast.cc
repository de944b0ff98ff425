#include "server/search/timed/forecast.h"

#include <algorithm>
#include <cmath>

#include "server/base/metric.h"

namespace waypost {
namespace {

Box BoxRound(const Point& a, const Point& b) {
  return {{std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)},
          {std::max(a.x, b.x), std::max(a.y, b.y), std::max(a.z, b.z)}};
}

// What repeats is taken from its turn nearest the departure, where times are most exact.
double OnOwnClock(double time, double departure, double period) {
  return period == 0 ? time - departure : std::fmod(time - departure, period);
}

}  // namespace

void Forecast::Add(MovingObstacle obstacle) {
  const double first = obstacle.course.front().time;
  const double period = obstacle.repeats ? obstacle.course.back().time - first : 0;
  Box bounds;
  for (TimedPoint& point : obstacle.course) {
    point.time = OnOwnClock(first, departure_, period) + (point.time - first);
    bounds.Add(point.position);
  }
  repeats_ |= obstacle.repeats;
  patrols_.push_back({std::move(obstacle), period, bounds});
}

void Forecast::Add(NodeId from, NodeId to, const Openings& openings) {
  Rule& rule = rules_[{from, to}];
  if (openings.duration) rule.ride = std::max(rule.ride.value_or(0), *openings.duration);
  const double period = openings.period;
  const double first = openings.windows.front().open;
  const double start = OnOwnClock(first, departure_, period);
  if (period == 0) rule.closed.Add({-kInfinity, start}, 0);
  for (size_t i = 0; i < openings.windows.size(); ++i) {
    const double closes = openings.windows[i].close - first;
    double opens = period == 0 ? kInfinity : period;
    if (i + 1 < openings.windows.size()) opens = openings.windows[i + 1].open - first;
    if (closes < opens) rule.closed.Add({start + closes, start + opens}, period);
  }
}

const Forecast::Rule* Forecast::RuleOf(NodeId from, NodeId to) const {
  const auto found = rules_.find(std::pair(from, to));
  return found == rules_.end() ? nullptr : &found->second;
}

void Forecast::AddEncounters(const Passage& passage, Hazards& hazards) const {
  // About 16 MiB. A passage takes the room of four spans.
  constexpr size_t kMostKeptSpans = 1 << 19;
  // With few obstacles, to look one up takes as long as to work it out.
  constexpr size_t kFewestPatrols = 8;
  if (!repeats_ || patrols_.size() < kFewestPatrols) return FindEncounters(passage, hazards);
  if (kept_spans_ > kMostKeptSpans) {
    encounters_.clear();
    kept_spans_ = 0;
  }
  const auto& [from, to, duration] = passage;
  const auto [kept, fresh] =
      encounters_.try_emplace({from.x, from.y, from.z, to.x, to.y, to.z, duration});
  if (fresh) {
    FindEncounters(passage, kept->second);
    kept_spans_ += 4 + kept->second.size();
  }
  hazards.AddEarlier(kept->second, 0, 0);
}

void Forecast::FindEncounters(const Passage& passage, Hazards& hazards) const {
  const Box own = BoxRound(passage.from, passage.to);
  for (const auto& [obstacle, period, bounds] : patrols_) {
    const auto near = [&, radius = obstacle.radius](const Box& box) {
      return Distance(Metric::kEuclidean, own, box) < radius;
    };
    if (!near(bounds)) continue;
    for (size_t i = 1; i < obstacle.course.size(); ++i) {
      const TimedPoint& first = obstacle.course[i - 1];
      const TimedPoint& last = obstacle.course[i];
      if (!near(BoxRound(first.position, last.position))) continue;
      if (const auto span = Encounter(passage, first, last, obstacle.radius)) {
        hazards.Add(*span, period);
      }
    }
  }
}

}  // namespace waypost
