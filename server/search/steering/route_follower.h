#pragma once

// What an agent would do if it were alone: it heads past the next corner of its route, and keeps
// off the walls. It needs no memory of earlier steps, since a corner counts as passed once the one
// after it is in sight.

#include <algorithm>
#include <span>
#include <vector>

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
    surface_.ForEachWall(node_, at(), range, [&](const NearWall& wall) {
      const Flat normal = wall.NormalToward(at());
      const double room = Distance(wall.at, at()) - clearance;
      if (body_.wall_count == kMostWalls) return;
      ++body_.wall_count;
      walls.push_back({normal, std::min(-room / time, 0.0)});
      if (room < 0) body_.wish = body_.wish - normal * (room / time);
    });
  }

 private:
  // These are in radii. A skin keeps an agent from the very corners of walls.
  static constexpr double kSkin = 0.02;
  static constexpr double kLookAhead = 8;
  static constexpr double kNearGoal = 8;
  static constexpr uint32_t kMostWalls = 32;

  Flat at() const { return body_.spot.at; }
  bool OnSameFloor(double a, double b) const { return std::abs(a - b) <= settings_.agent_height; }

  bool HasPassed(const Spot& corner, const Spot& after) const {
    const double distance = Distance(at(), corner.at);
    if (distance < 4 * kSkin * body_.radius) return OnSameFloor(corner.height, body_.spot.height);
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
    const Flat outside = LeftOf(toward) * (Turn(at(), corner.at, after) > 0 ? -1 : 1);
    const double wide = std::min(body_.radius, Distance(corner.at, after));
    for (const double berth : {wide, 3 * kSkin * body_.radius, 0.0}) {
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
