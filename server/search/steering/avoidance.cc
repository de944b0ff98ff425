#include "server/search/steering/avoidance.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "server/search/steering/velocity_program.h"

namespace waypost {
namespace {

#ifndef TUNE
#define TUNE(name, value) constexpr double name = value
#endif
// These are shares of two agents' radii together.
TUNE(kClosest, 0.93);
TUNE(kComfort, 1.1);
TUNE(kCloseUp, 0.8);
TUNE(kKeepRight, 0.3);
TUNE(kStreamDot, 0.5);
TUNE(kNearTime, 0.5);
TUNE(kPartTime, 2);
TUNE(kSide, 0.5);

// The relative velocities that keep two discs apart for a time, as the tangent to those that do not
// which is nearest `closing`. The other disc is at `offset`.
VelocityLimit KeepApart(Flat offset, double radius, Flat closing, double time,
                        double parting_time) {
  const double squared = Squared(offset);
  if (squared <= radius * radius) {
    const double distance = std::sqrt(squared);
    return {offset * (-1 / distance), (radius - distance) / parting_time};
  }
  // They would touch at the very end of the time, or else on the way.
  const Flat from_cap = closing - offset * (1 / time);
  const double toward = Dot(from_cap, offset);
  if (toward < 0 && toward * toward > radius * radius * Squared(from_cap)) {
    const Flat normal = Unit(from_cap);
    return {normal, (Dot(normal, offset) + radius) / time};
  }
  const double side = Cross(offset, closing) > 0 ? 1 : -1;
  const double tangent = std::sqrt(squared - radius * radius);
  return {(LeftOf(offset) * (side * tangent) - offset * radius) * (1 / squared), 0};
}

// Agents on one spot part along these, which the golden angle spreads evenly.
Flat OwnDirection(uint32_t body) {
  constexpr double kGoldenAngle = 2.399963229728653;
  return Flat{std::cos(kGoldenAngle * body), std::sin(kGoldenAngle * body)};
}

}  // namespace

Avoidance::Avoidance(std::span<const Body> bodies, std::span<const VelocityLimit> walls,
                     const CrowdSettings& settings)
    : bodies_(bodies),
      walls_(walls),
      settings_(settings),
      neighbours_(bodies, settings),
      streams_(bodies.size()),
      choices_(bodies.size()),
      velocities_(bodies.size()) {
  std::iota(streams_.begin(), streams_.end(), 0);
  headings_.reserve(bodies.size());
  for (const Body& body : bodies) headings_.push_back(Unit(body.wish));
}

bool Avoidance::Continue(Clock::time_point pause_at) {
  constexpr size_t kBetweenClocks = 64;
  while (stage_ != Stage::kDone) {
    for (const size_t end = std::min(next_ + kBetweenClocks, bodies_.size()); next_ < end;
         ++next_) {
      const uint32_t body = neighbours_.body_at(next_);
      if (stage_ == Stage::kNeighbours) neighbours_.FindNext();
      if (stage_ == Stage::kStreams) JoinStream(body);
      if (stage_ == Stage::kChoose) Choose(body);
      if (stage_ == Stage::kStep) Step(body);
    }
    if (next_ == bodies_.size()) {
      next_ = 0;
      stage_ = static_cast<Stage>(static_cast<int>(stage_) + 1);
    } else if (Clock::now() >= pause_at) {
      return false;
    }
  }
  return true;
}

uint32_t Avoidance::StreamOf(uint32_t body) {
  while (streams_[body] != body) body = streams_[body] = streams_[streams_[body]];
  return body;
}

void Avoidance::JoinStream(uint32_t body) {
  if (bodies_[body].near_goal != kInfinity) return;
  for (const Neighbour& near : neighbours_.Of(body)) {
    if (Dot(headings_[body], headings_[near.body]) < kStreamDot ||
        bodies_[near.body].near_goal != kInfinity)
      continue;
    const uint32_t own = StreamOf(body);
    const uint32_t other = StreamOf(near.body);
    streams_[std::max(own, other)] = std::min(own, other);
  }
}

bool Avoidance::GivesWay(uint32_t body, uint32_t other, Flat offset) {
  const Body& a = bodies_[body];
  const Body& b = bodies_[other];
  if (b.max_speed == 0) return true;
  if (a.priority != b.priority) return a.priority < b.priority;
  // One that is as good as there lets others by, and comes back.
  if (a.near_goal != b.near_goal) return a.near_goal < b.near_goal;
  // Nobody pushes from behind, which would wedge those in front into a door.
  if (Dot(headings_[body], headings_[other]) > 0) {
    const double ahead = Dot(offset, headings_[body] + headings_[other]);
    if (ahead != 0) return ahead > 0;
  }
  // Streams that meet go one at a time, by an order that lasts from step to step.
  return std::pair(StreamOf(other), other) < std::pair(StreamOf(body), body);
}

Flat Avoidance::OffsetOf(uint32_t other, uint32_t body) const {
  const Flat offset = bodies_[other].spot.at - bodies_[body].spot.at;
  const double tiny = 1e-6 * (bodies_[other].radius + bodies_[body].radius);
  return Squared(offset) > tiny * tiny ? offset
                                       : Unit(OwnDirection(other) - OwnDirection(body)) * tiny;
}

void Avoidance::StartLimits(const Body& body) {
  const std::span<const VelocityLimit> walls = walls_.subspan(body.first_wall, body.wall_count);
  limits_.assign(walls.begin(), walls.end());
}

void Avoidance::Choose(uint32_t body) {
  const Body& own = bodies_[body];
  if (own.max_speed == 0) return;
  StartLimits(own);
  const double parting_time = kPartTime * settings_.time_step;
  const Flat heading = headings_[body];
  Flat push;
  bool opposed = false;
  const std::span<const Neighbour> all = neighbours_.Of(body);
  for (const Neighbour& near : all.first(std::min<size_t>(all.size(), settings_.max_neighbours))) {
    const Body& other = bodies_[near.body];
    const Flat offset = OffsetOf(near.body, body);
    const double radii = own.radius + other.radius;
    const bool settling = own.near_goal != kInfinity && other.near_goal != kInfinity;
    const double room = settling ? radii : kComfort * radii;
    const bool together = Dot(heading, headings_[near.body]) > 0 && other.near_goal == kInfinity;
    opposed = opposed || (!together && own.near_goal == kInfinity &&
                          Dot(heading, offset) > 0.7 * (near.gap + radii));
    if (near.gap < (kClosest - 1.01) * radii)
      push = push + Unit(offset) * (near.gap / parting_time);
    if (near.gap > kCloseUp * radii && own.priority == other.priority && other.max_speed > 0) {
      VelocityLimit limit = KeepApart(offset, room, own.velocity - other.velocity,
                                      settings_.time_horizon, parting_time);
      limit.least = (limit.least + Dot(limit.normal, own.velocity + other.velocity)) / 2;
      limits_.push_back(limit);
    } else if (GivesWay(body, near.body, offset)) {
      // One that is held up stands still, so it is given room for what it wishes to do.
      const Flat expected = together || other.wish == Flat() ? other.velocity : other.wish;
      VelocityLimit limit = KeepApart(offset, room, own.velocity - expected,
                                      std::min(kNearTime, settings_.time_horizon), parting_time);
      limit.least += Dot(limit.normal, expected);
      limits_.push_back(limit);
    }
  }
  // All pass on the same side, so that lanes form and a perfect tie does not last.
  const Flat wish = opposed ? own.wish - LeftOf(own.wish) * kKeepRight : own.wish;
  choices_[body] = ChooseVelocity(limits_, own.wall_count, wish + push, own.max_speed);
}

void Avoidance::Step(uint32_t body) {
  const Body& own = bodies_[body];
  StartLimits(own);
  for (const Neighbour& near : neighbours_.Of(body)) {
    const Body& other = bodies_[near.body];
    const double radii = own.radius + other.radius;
    const double room = near.gap + (1 - kClosest) * radii;
    if (room > (own.max_speed + other.max_speed) * settings_.time_step) continue;
    // Two that overlap deeply may pass through each other to get out of a heap.
    if (room < -0.05 * radii) continue;
    const Flat away = OffsetOf(near.body, body) * (-1 / (near.gap + radii));
    limits_.push_back({away, std::min(Dot(away, velocities_[near.body]) -
                                          std::max(room, 0.0) / settings_.time_step,
                                      0.0)});
  }
  velocities_[body] = ChooseVelocity(limits_, limits_.size(), choices_[body], own.max_speed);
}

}  // namespace waypost
