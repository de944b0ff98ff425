#pragma once

// What an agent would do if it were alone: it heads past the next corner of its route, and keeps
// off the walls. It needs no memory of earlier steps, since a corner counts as passed once the one
// after it is in sight.

#include <algorithm>
#include <span>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "server/search/steering/body.h"
#include "server/search/surface/surface_place.h"

namespace waypost {

struct RouteProgress {
  uint32_t passed = 0;
  bool arrived = false;
  bool lost = false;
  // That of the point that it heads for.
  double aim_height = 0;
};

// For one step of one agent. Its arguments must outlive it.
template <typename Surface>
class RouteFollower {
 public:
  RouteFollower(const Surface& surface, const CrowdSettings& settings, NodeId node, Body& body)
      : surface_(surface), settings_(settings), node_(node), body_(body) {}

  // Sets the body's wish, and how near its goal it is.
  RouteProgress Follow(std::span<const Spot> route, double stop_distance) {
    RouteProgress progress{.arrived = route.empty(), .aim_height = body_.spot.height};
    if (route.empty()) return progress;
    body_.goal = route.back().at;
    for (; route.size() > 1 && HasPassed(route[0], route[1]); route = route.subspan(1))
      ++progress.passed;
    const Spot& next = route.front();
    progress.aim_height = next.height;
    const double distance = Distance(at(), next.at);
    const bool under = distance < body_.radius && !OnSameFloor(next.height, body_.spot.height);
    body_.near_goal = kInfinity;
    if (route.size() > 1) {
      progress.lost = !HeadPast(next, route[1].at) || under;
      return progress;
    }
    const double left = std::max(distance - stop_distance, 0.0);
    progress.arrived = left <= body_.radius / 4 && !under;
    progress.lost = under || (!progress.arrived && !CanHeadFor(next));
    if (left < kNearGoal * body_.radius) body_.near_goal = left;
    body_.wish = Unit(next.at - at()) * std::min(body_.max_speed, left / (2 * settings_.time_step));
    return progress;
  }

  // Appends the body's limits, and adds to its wish if it is too near a wall.
  void KeepOffWalls(std::vector<VelocityLimit>& walls) {
    // The caller's next step may be a little longer than it said.
    const double time = 1.5 * settings_.time_step;
    const double clearance = std::max(surface_.Clearance(body_.radius), kSkin * body_.radius);
    const double range = body_.max_speed * time + clearance;
    body_.first_wall = static_cast<uint32_t>(walls.size());
    absl::InlinedVector<NearWall, 8> near;
    surface_.ForEachWall(node_, at(), range, [&](const NearWall& wall) {
      if (near.size() == kMostWalls) return;
      near.push_back(wall);
      if (Squared(wall.at - at()) < Squared(near.front().at - at()))
        std::swap(near.front(), near.back());
    });
    Flat push;
    for (const NearWall& wall : near) {
      if (body_.wall_count > 0 && GoesOnFrom(wall, near.front(), walls[body_.first_wall])) continue;
      ++body_.wall_count;
      const double room = Distance(wall.at, at()) - clearance;
      if (room < 0) push = push - wall.NormalToward(at()) * (room / time);
      walls.push_back(LimitFor(wall, clearance, time));
    }
    body_.wish = body_.wish + push;
  }

 private:
  // These are in radii. A skin keeps an agent from the very corners of walls.
  static constexpr double kSkin = 0.02;
  static constexpr double kLookAhead = 8;
  static constexpr double kNearGoal = 8;
  static constexpr uint32_t kMostWalls = 32;

  Flat at() const { return body_.spot.at; }
  bool OnSameFloor(double a, double b) const { return std::abs(a - b) <= settings_.agent_height; }

  // Whether a wall lies along the limit of the nearest. It would only brake the agent at their
  // joint.
  bool GoesOnFrom(const NearWall& wall, const NearWall& nearest, const VelocityLimit& limit) const {
    const double hair = kSkin * body_.radius / 10;
    return std::abs(Dot(limit.normal, wall.at - nearest.at)) < hair &&
           std::abs(Dot(limit.normal, Unit(wall.along))) < 1e-3;
  }

  // To keep to any line that has the wall behind it will do. This takes one that allows the wish.
  VelocityLimit LimitFor(const NearWall& wall, double clearance, double time) const {
    const Flat offset = at() - wall.at;
    const auto behind = [&](Flat normal) {
      return VelocityLimit{normal, std::min((clearance - Dot(normal, offset)) / time, 0.0)};
    };
    const auto breach = [&](const VelocityLimit& limit) {
      return std::max(limit.Breach(body_.wish), 0.0);
    };
    VelocityLimit best = behind(wall.NormalToward(at()));
    const Flat across = Unit(LeftOf(wall.along));
    if (Dot(across, offset) > clearance / 2 && breach(behind(across)) < breach(best))
      best = behind(across);
    if (breach(best) == 0 || surface_.Clearance(body_.radius) > 0) return best;
    // A path may graze the end of a wall, where a mere skin must not stop it.
    const Flat aside = Unit(LeftOf(body_.wish)) * (Cross(body_.wish, offset) > 0 ? 1 : -1);
    const double beyond = Dot(offset, wall.along);
    const bool at_end = beyond * beyond > 1e-12 * Squared(offset) * Squared(wall.along);
    return at_end && beyond * Dot(aside, wall.along) >= 0 ? behind(aside) : best;
  }

  bool HasPassed(const Spot& corner, const Spot& after) const {
    const double distance = Distance(at(), corner.at);
    // Close to a corner it is enough to see the start of the next leg, which may graze a wall
    // later.
    if (distance < body_.radius && OnSameFloor(corner.height, body_.spot.height)) {
      const double share = std::min(body_.radius / 4 / Distance(corner.at, after.at), 1 - 1e-6);
      if (CanHeadFor({Between(corner.at, after.at, share), corner.height})) return true;
    }
    // One that walks freely keeps to its route, which may go round a swamp and not a wall.
    const bool free = Dot(body_.velocity, corner.at - at()) > 0.95 * body_.max_speed * distance;
    if (free && distance > kLookAhead * body_.radius) return false;
    const Flat end = Between(at(), after.at, 1 - 1e-6);
    const NodeId node = surface_.Walk(node_, at(), {end, after.height});
    return node != kNoNode && OnSameFloor(surface_.Clamp(node, end).height, after.height);
  }

  bool CanHeadFor(const Spot& aim) const {
    const double share = std::min(kLookAhead * body_.radius / Distance(at(), aim.at), 1 - 1e-6);
    return surface_.Walk(node_, at(), {Between(at(), aim.at, share), aim.height}) != kNoNode;
  }

  // To aim at the corner itself would have all who round it meet there. Gives false if it is
  // hidden.
  bool HeadPast(const Spot& corner, Flat after) {
    const Flat toward = Unit(corner.at - at());
    const Flat onward = Unit(after - corner.at);
    const Flat outside = LeftOf(toward) * (Cross(toward, onward) > 0 ? -1 : 1);
    // Where the route is nearly straight, a small step aside changes which side seems to be
    // outside.
    const double sharpness = Dot(toward, onward) > 0 ? std::abs(Cross(toward, onward)) : 1;
    const double wide = sharpness * std::min(body_.radius, Distance(corner.at, after));
    const double least = 3 * kSkin * body_.radius;
    for (const double berth : {std::max(wide, least), wide / 4, -least, 0.0}) {
      const Spot aim{corner.at + outside * berth, corner.height};
      body_.wish = Unit(aim.at - at()) *
                   std::min(body_.max_speed, Distance(aim.at, at()) / settings_.time_step);
      if (CanHeadFor(aim)) return true;
    }
    return false;
  }

  const Surface& surface_;
  const CrowdSettings& settings_;
  const NodeId node_;
  Body& body_;
};

}  // namespace waypost
