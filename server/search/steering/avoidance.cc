#include "server/search/steering/avoidance.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

#include "server/search/steering/right_of_way.h"
#include "server/search/steering/velocity_program.h"

namespace waypost {
namespace {

// These are shares of two agents' radii together: the least distance between them, that which they
// try to keep, and the gap below which one has the right of way.
constexpr double kClosest = 0.93;
constexpr double kComfort = 1.1;
constexpr double kCloseUp = 0.8;
// How many seconds ahead they look when that close, and how soon a push is felt.
constexpr double kNearSeconds = 0.5;
constexpr double kPushSeconds = 0.3;
// The tangents of the angles by which an agent bears right: of one who comes the other way, and
// when it is held up. It then also wobbles, which breaks up the arches that form before a door.
constexpr double kKeepRight = 0.3;
constexpr double kHeldUpRight = 0.8;
constexpr double kHeldUpWobble = 2;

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

// From -1 to 1. It changes with the least move, so that no jam is quite still.
double Wobble(const Body& body) {
  const uint64_t bits = std::bit_cast<uint64_t>(body.spot.at.x) ^
                        std::rotl(std::bit_cast<uint64_t>(body.spot.at.y), 20);
  return static_cast<double>(static_cast<int64_t>(bits * 0x9e3779b97f4a7c15)) * 0x1p-63;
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
      ranking_(RankByRightOfWay(bodies)),
      turns_(bodies.size()),
      choices_(bodies.size()),
      velocities_(bodies.size()) {
  chosen_.reserve(bodies.size());
  headings_.reserve(bodies.size());
  for (const Body& body : bodies) headings_.push_back(Unit(body.wish));
}

bool Avoidance::Continue(Clock::time_point pause_at) {
  constexpr size_t kBetweenClocks = 64;
  while (stage_ != Stage::kDone) {
    for (const size_t end = std::min(next_ + kBetweenClocks, bodies_.size()); next_ < end;
         ++next_) {
      if (stage_ == Stage::kNeighbours) {
        neighbours_.FindNext();
      } else if (stage_ == Stage::kChoose) {
        const auto [body, pushed] = NextToChoose();
        Choose(body, pushed);
        NotePushed(body);
      } else {
        Step(chosen_[chosen_.size() - 1 - next_]);
      }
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

std::pair<uint32_t, bool> Avoidance::NextToChoose() {
  if (followers_.empty()) {
    while (next_pushed_ < pushed_.size()) {
      const uint32_t body = pushed_[next_pushed_++];
      if (turns_[body] != Turn::kChosen) return {body, true};
    }
    while (turns_[ranking_.back()] == Turn::kChosen) ranking_.pop_back();
    followers_.push_back(ranking_.back());
  }
  while (true) {
    const uint32_t body = followers_.back();
    turns_[body] = Turn::kWaiting;
    const std::span<const Neighbour> nearest = NearestOf(body);
    const auto leader = std::ranges::find_if(nearest, [&](const Neighbour& near) {
      return turns_[near.body] == Turn::kLater && Follows(body, near.body);
    });
    if (leader == nearest.end()) {
      followers_.pop_back();
      return {body, false};
    }
    followers_.push_back(leader->body);
  }
}

// Nobody pushes from behind, which would wedge those in front into a door.
bool Avoidance::Follows(uint32_t body, uint32_t other) const {
  const Body& own = bodies_[body];
  const Body& ahead = bodies_[other];
  if (own.max_speed == 0 || own.priority > ahead.priority) return false;
  const double radii = own.radius + ahead.radius;
  // Those with one goal gather round it, and leave the first to arrive alone.
  const double left = Squared(own.goal - own.spot.at);
  if (Squared(own.goal - ahead.goal) < radii * radii && left < 400 * radii * radii)
    return Squared(ahead.goal - ahead.spot.at) < left;
  if (ahead.near_goal != kInfinity || Dot(headings_[body], headings_[other]) < 0.5) return false;
  return Dot(ahead.spot.at - own.spot.at, headings_[body] + headings_[other]) > 0.3 * radii;
}

std::span<const Neighbour> Avoidance::NearestOf(uint32_t body) const {
  const std::span<const Neighbour> all = neighbours_.Of(body);
  return all.first(std::min<size_t>(all.size(), settings_.max_neighbours));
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

double Avoidance::RoomBetween(const Body& a, const Body& b) const {
  const bool settling = a.near_goal != kInfinity && b.near_goal != kInfinity;
  // With no room at all between them, a gentle push would not be felt.
  return (settling ? 1.04 : kComfort) * (a.radius + b.radius);
}

// All pass on the same side, so that lanes form, a ring turns, and a perfect tie does not last.
Flat Avoidance::WishOf(uint32_t body) const {
  const Body& own = bodies_[body];
  if (own.near_goal < 2 * own.radius) return own.wish;
  const Flat heading = headings_[body];
  bool opposed = false;
  bool hindered = false;
  for (const Neighbour& near : NearestOf(body)) {
    const Body& other = bodies_[near.body];
    if (Dot(heading, other.spot.at - own.spot.at) < 0.7 * (near.gap + own.radius + other.radius))
      continue;
    if (other.priority < own.priority && other.max_speed > 0 && near.gap > 0.05 * own.radius)
      continue;
    hindered = true;
    opposed = opposed || Dot(heading, headings_[near.body]) <= 0;
  }
  if (!hindered) return own.wish;
  const double held_up = std::clamp(1 - Dot(own.velocity, heading) / own.max_speed, 0.0, 1.0);
  const double right =
      (opposed ? kKeepRight : 0) + held_up * (kHeldUpRight + kHeldUpWobble * Wobble(own));
  return own.wish - LeftOf(own.wish) * right;
}

bool Avoidance::SharesAvoidance(const Body& own, const Neighbour& near) const {
  const Body& other = bodies_[near.body];
  return near.gap > kCloseUp * (own.radius + other.radius) && own.priority == other.priority &&
         other.max_speed > 0;
}

VelocityLimit Avoidance::KeepClear(uint32_t body, uint32_t other, Flat theirs,
                                   double seconds) const {
  const Body& own = bodies_[body];
  const double parting_time = 2 * settings_.time_step;
  VelocityLimit limit =
      KeepApart(OffsetOf(other, body), RoomBetween(own, bodies_[other]), own.velocity - theirs,
                std::max(seconds, parting_time), parting_time);
  limit.least += Dot(limit.normal, theirs);
  return limit;
}

// It pushes no faster than the other has given way, so a push that ends at a wall stops.
VelocityLimit Avoidance::PushGently(uint32_t body, const Neighbour& near) const {
  const Flat away = Unit(OffsetOf(near.body, body)) * -1;
  return {away,
          std::min(Dot(away, bodies_[near.body].velocity), 0.0) - near.gap / settings_.time_step};
}

void Avoidance::Choose(uint32_t body, bool pushed) {
  turns_[body] = Turn::kChosen;
  chosen_.push_back(body);
  const Body& own = bodies_[body];
  if (own.max_speed == 0) return;
  StartLimits(own);
  for (const Neighbour& near : NearestOf(body)) {
    if (SharesAvoidance(own, near)) continue;
    const bool outranked = bodies_[near.body].priority > own.priority;
    limits_.push_back(turns_[near.body] == Turn::kChosen
                          ? KeepClear(body, near.body, choices_[near.body],
                                      outranked ? settings_.time_horizon : kNearSeconds)
                          : PushGently(body, near));
  }
  // It keeps to the rest only if it can keep to all.
  const size_t needed = limits_.size();
  for (const Neighbour& near : NearestOf(body)) {
    const Flat theirs = bodies_[near.body].velocity;
    if (SharesAvoidance(own, near)) {
      VelocityLimit& limit =
          limits_.emplace_back(KeepClear(body, near.body, theirs, settings_.time_horizon));
      limit.least = (limit.least + Dot(limit.normal, own.velocity)) / 2;
    } else if (pushed && turns_[near.body] != Turn::kChosen) {
      // One that is pushed looks for room before it pushes others in turn.
      limits_.push_back(KeepClear(body, near.body, theirs, kNearSeconds));
    }
  }
  const Flat wish = WishOf(body);
  const std::optional<Flat> free = FindVelocity(limits_, wish, own.max_speed);
  // The right of way that it has inherited is not for its own wish.
  choices_[body] = free ? *free
                        : ChooseVelocity(std::span(limits_).first(needed), own.wall_count,
                                         pushed ? Flat() : wish, own.max_speed);
}

void Avoidance::NotePushed(uint32_t body) {
  const Body& own = bodies_[body];
  for (const Neighbour& near : NearestOf(body)) {
    if (turns_[near.body] != Turn::kLater) continue;
    const Body& other = bodies_[near.body];
    const double distance = near.gap + own.radius + other.radius;
    const double closing = Dot(choices_[body], other.spot.at - own.spot.at);
    if (closing * kPushSeconds > (distance - RoomBetween(own, other)) * distance)
      pushed_.push_back(near.body);
  }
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
    const Flat away = Unit(OffsetOf(near.body, body)) * -1;
    limits_.push_back({away, std::min(Dot(away, velocities_[near.body]) -
                                          std::max(room, 0.0) / settings_.time_step,
                                      0.0)});
  }
  velocities_[body] = ChooseVelocity(limits_, limits_.size(), choices_[body], own.max_speed);
}

}  // namespace waypost
