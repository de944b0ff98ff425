#include "tests/support/movement/crowd_scenes.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "absl/strings/str_format.h"
#include "tests/support/navmesh/mesh_walk.h"

namespace waypost::testing {
namespace {

constexpr double kSpacing = 2;
constexpr double kFloorHeight = 2;

// Level rectangles, each as its least and greatest x and z, baked for the agents' radius.
TiledWorld BakeFloors(const std::vector<std::array<double, 4>>& floors) {
  std::string obj;
  for (const auto& [west, north, east, south] : floors) {
    absl::StrAppendFormat(&obj, "v %f 0 %f\nv %f 0 %f\nv %f 0 %f\nv %f 0 %f\nf -4 -3 -2 -1\n", west,
                          north, west, south, east, south, east, north);
  }
  return TiledWorld::OfSet(BakeLevel(obj, {.agent_radius = 0.5, .voxel_size = 0.25}).value());
}

// Two blocks along x with `gap` between them. Each agent takes the place of one in the other.
std::vector<WorldTrip> FacingBlocks(int count, int columns, double gap) {
  const int rows = (count / 2 + columns - 1) / columns;
  std::vector<WorldTrip> trips;
  for (int i = 0; i < count; ++i) {
    const double side = i % 2 == 0 ? 1 : -1;
    const int row = i / 2 / columns;
    const double z = kSpacing * (i / 2 % columns - (columns - 1) / 2.0);
    trips.push_back({{side * (gap / 2 + kSpacing * row), 0, z},
                     {-side * (gap / 2 + kSpacing * (rows - 1 - row)), 0, z}});
  }
  return trips;
}

double ReachOf(const std::vector<WorldTrip>& trips) {
  double reach = 0;
  for (const WorldTrip& trip : trips) reach = std::max(reach, std::abs(trip.start.x));
  return reach + 2 * kSpacing;
}

v1::Point ToMessage(const Point& point) { return Xyz(point.x, point.y, point.z); }

bool IsLegalStep(const MeshOracle& oracle, PolygonId first, const Point& from, const Point& to) {
  const std::array starts = {first};
  const auto usable = [&](PolygonId polygon) { return oracle.CanUse(polygon); };
  return !WalkLine(oracle, starts, ToSpot(from, UpAxis::kY).at, ToSpot(to, UpAxis::kY), 1e-3,
                   usable)
              .ends.empty();
}

}  // namespace

CrowdScene CircleSwap(int count) {
  const double radius = count * kSpacing / (2 * std::numbers::pi) * 1.01;
  const double half = radius + 10;
  CrowdScene scene{"circle", BakeFloors({{-half, -half, half, half}}), {}};
  for (int i = 0; i < count; ++i) {
    const double angle = 2 * std::numbers::pi * i / count;
    const Point start{radius * std::cos(angle), 0, radius * std::sin(angle)};
    scene.trips.push_back({start, {-start.x, 0, -start.z}});
  }
  return scene;
}

CrowdScene TwoWayCorridor(int count, int columns) {
  std::vector<WorldTrip> trips = FacingBlocks(count, columns, 20);
  const double reach = ReachOf(trips);
  const double half = kSpacing * columns / 2;
  return {"corridor", BakeFloors({{-reach, -half, reach, half}}), std::move(trips)};
}

CrowdScene TwoWayDoor(int count, double width) {
  const auto columns = static_cast<int>(std::ceil(std::sqrt(count / 2.0)));
  std::vector<WorldTrip> trips = FacingBlocks(count, columns, 30);
  const double reach = ReachOf(trips);
  const double half = kSpacing * (columns / 2.0 + 1);
  return {
      "door",
      BakeFloors(
          {{-reach, -half, -0.5, half}, {0.5, -half, reach, half}, {-1, -width / 2, 1, width / 2}}),
      std::move(trips)};
}

CrowdScene Town(std::string name, TiledWorld world, int count, uint64_t seed) {
  const Navmesh navmesh = world.Load();
  const MeshOracle oracle(navmesh, {});
  Dice dice(seed);
  std::vector<PolygonId> polygons;
  std::vector<double> areas_so_far;
  for (int attempt = 0; attempt < 20; ++attempt) {
    const std::vector<bool> part = oracle.Flood(dice.Node(navmesh.node_count()));
    if (std::cmp_less_equal(std::ranges::count(part, true), polygons.size())) continue;
    polygons.clear();
    areas_so_far.clear();
    for (PolygonId polygon = 0; polygon < part.size(); ++polygon) {
      if (!part[polygon]) continue;
      polygons.push_back(polygon);
      areas_so_far.push_back((areas_so_far.empty() ? 0 : areas_so_far.back()) +
                             std::abs(oracle.SignedArea(polygon)));
    }
  }
  TripPicker picker(oracle, seed);
  CrowdScene scene{std::move(name), std::move(world), {}};
  const auto pick = [&](Point WorldTrip::*end) {
    for (int attempt = 0; attempt < 10'000; ++attempt) {
      const auto chosen = std::ranges::lower_bound(areas_so_far, dice.Real(0, areas_so_far.back()));
      const Point at = picker.PlaceIn(polygons[static_cast<size_t>(chosen - areas_so_far.begin())]);
      const auto is_near = [&](const WorldTrip& trip) {
        return std::hypot((trip.*end).x - at.x, (trip.*end).z - at.z) < kSpacing;
      };
      if (std::ranges::none_of(scene.trips, is_near)) return at;
    }
    throw std::runtime_error("the town has too little room");
  };
  for (int i = 0; i < count; ++i)
    scene.trips.push_back({pick(&WorldTrip::start), pick(&WorldTrip::goal)});
  return scene;
}

double ClosestShare(const std::vector<Point>& places, double radius) {
  std::vector<Point> sorted = places;
  std::ranges::sort(sorted, {}, &Point::x);
  double least = 4 * radius;
  for (auto a = sorted.begin(); a != sorted.end(); ++a) {
    for (auto b = a + 1; b != sorted.end() && b->x - a->x < least; ++b) {
      if (std::abs(a->z - b->z) >= least || std::abs(a->y - b->y) > 0.75 * kFloorHeight) continue;
      least = std::min(least, std::hypot(a->x - b->x, a->z - b->z));
    }
  }
  return least / (2 * radius);
}

CrowdReport WalkScene(const CrowdScene& scene, Mirror& mirror, double most_seconds,
                      const std::function<void(const std::vector<Point>&)>& watch) {
  const Navmesh navmesh = scene.world.Load();
  const MeshOracle oracle(navmesh, {});
  v1::SteerQuery settings;
  settings.set_graph("world");
  settings.set_time_step(scene.time_step);
  Crowd crowd(mirror, settings);
  for (const WorldTrip& trip : scene.trips) {
    crowd.SetGoal(crowd.Add(ToMessage(trip.start), scene.radius, scene.speed),
                  ToMessage(trip.goal));
  }
  CrowdReport report;
  std::vector<Point> places(crowd.size());
  std::vector<PolygonId> polygons(crowd.size());
  for (;
       std::cmp_less(report.arrived, crowd.size()) && report.steps * scene.time_step < most_seconds;
       ++report.steps) {
    const auto start = std::chrono::steady_clock::now();
    Require(crowd.Step());
    if (report.steps > 0)
      report.seconds +=
          std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    report.arrived = 0;
    for (size_t i = 0; i < crowd.size(); ++i) {
      const v1::Point& now = crowd.agent(i).position();
      const Point to{now.x(), now.y(), now.z()};
      const Point from = std::exchange(places[i], to);
      const PolygonId first =
          std::exchange(polygons[i], static_cast<PolygonId>(crowd.agent(i).node()));
      report.arrived += static_cast<int>(Distance(to, scene.trips[i].goal) < scene.radius);
      if (report.steps == 0 || (from == to && crowd.error(i).ok())) continue;
      const bool too_fast =
          std::hypot(to.x - from.x, to.z - from.z) > scene.speed * scene.time_step + 1e-3;
      report.wrong_steps += static_cast<int>(!crowd.error(i).ok() || too_fast ||
                                             !IsLegalStep(oracle, first, from, to));
    }
    report.closest_share = std::min(report.closest_share, ClosestShare(places, scene.radius));
    if (watch) watch(places);
  }
  return report;
}

}  // namespace waypost::testing
