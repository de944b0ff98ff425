// Walks crowds through hard places, beside DetourCrowd.

#include <recastnavigation/DetourCrowd.h>

#include <array>
#include <iostream>
#include <memory>

#include "tests/bench/bench_worlds.h"
#include "tests/bench/races.h"
#include "tests/bench/track.h"
#include "tests/support/movement/crowd_scenes.h"
#include "tests/support/movement/plain_world.h"

namespace waypost::bench {
namespace {

constexpr int kAgentsInScene = 1000;
constexpr double kMostCrowdSeconds = 1800;

std::array<float, 3> AsFloats(const Point& point) {
  return {static_cast<float>(point.x), static_cast<float>(point.y), static_cast<float>(point.z)};
}

// With the settings of Recast's demo, but the second of its four grades of avoidance, and not the
// dearest.
testing::CrowdReport WalkInDetour(const testing::CrowdScene& scene, int steps) {
  testing::DetourPeer peer(scene.world.set, scene.world.excluded_flags);
  const std::unique_ptr<dtCrowd, decltype(&dtFreeCrowd)> crowd(dtAllocCrowd(), dtFreeCrowd);
  const auto radius = static_cast<float>(scene.radius);
  crowd->init(static_cast<int>(scene.trips.size()), radius, &peer.mesh());
  *crowd->getEditableFilter(0) = peer.filter();
  dtObstacleAvoidanceParams avoidance = *crowd->getObstacleAvoidanceParams(0);
  avoidance.velBias = 0.5;
  avoidance.adaptiveDivs = 5;
  avoidance.adaptiveRings = 2;
  avoidance.adaptiveDepth = 2;
  crowd->setObstacleAvoidanceParams(0, &avoidance);
  dtCrowdAgentParams agent{};
  agent.radius = radius;
  agent.height = 2;
  agent.maxAcceleration = 8;
  agent.maxSpeed = static_cast<float>(scene.speed);
  agent.collisionQueryRange = 12 * radius;
  agent.pathOptimizationRange = 30 * radius;
  agent.updateFlags = DT_CROWD_ANTICIPATE_TURNS | DT_CROWD_OBSTACLE_AVOIDANCE |
                      DT_CROWD_OPTIMIZE_VIS | DT_CROWD_OPTIMIZE_TOPO;
  for (const testing::WorldTrip& trip : scene.trips) {
    const testing::DetourPeer::Place goal = peer.Nearest(trip.goal, 1).value();
    crowd->requestMoveTarget(crowd->addAgent(AsFloats(trip.start).data(), &agent), goal.polygon,
                             AsFloats(goal.at).data());
  }
  testing::CrowdReport report{.steps = steps};
  std::vector<Point> places(scene.trips.size());
  for (int step = 0; step < steps; ++step) {
    const double seconds =
        SecondsFor([&] { crowd->update(static_cast<float>(scene.time_step), nullptr); });
    if (step > 0) report.seconds += seconds;
    report.arrived = 0;
    for (size_t i = 0; i < places.size(); ++i) {
      const float* at = crowd->getAgent(static_cast<int>(i))->npos;
      places[i] = {at[0], at[1], at[2]};
      report.arrived +=
          static_cast<int>(Distance(places[i], scene.trips[i].goal) < 2 * scene.radius);
    }
    report.closest_share =
        std::min(report.closest_share, testing::ClosestShare(places, scene.radius));
  }
  return report;
}

double MillisPerStep(const testing::CrowdReport& report) {
  return 1e3 * report.seconds / (report.steps - 1);
}

void RaceInScene(const testing::CrowdScene& scene, Verdicts& verdicts) {
  Mirror mirror;
  testing::LoadWorld(scene.world, mirror);
  testing::CrowdReport ours;
  testing::CrowdReport theirs;
  const std::vector<Figure> millis = TakeTurns(
      {[&] { return MillisPerStep(ours = testing::WalkScene(scene, mirror, kMostCrowdSeconds)); },
       [&] { return MillisPerStep(theirs = WalkInDetour(scene, ours.steps)); }},
      1);
  absl::PrintF("%-16s %8.0f %8d %8.2f %8.2f %8d %8.2f %8.2f\n", scene.name,
               ours.steps * scene.time_step, ours.arrived, ours.closest_share, millis[0].middle(),
               theirs.arrived, theirs.closest_share, millis[1].middle());
  std::cout.flush();
  const std::string what = "crowd, " + scene.name + ": ";
  verdicts.AtLeast(what + "agents that arrive", ours.arrived, kAgentsInScene);
  verdicts.AtMost(what + "wrong steps", ours.wrong_steps, 0);
  verdicts.AtLeast(what + "closest, in radii together", ours.closest_share, 0.9);
  verdicts.AtMost(what + "a step, in DetourCrowd's", millis[0] / millis[1], 0.5);
}

// The larger corridor is ten times as wide, so that the two crowds are as dense.
void RaceLargerCrowd(Verdicts& verdicts) {
  const auto lap = [](int times) -> Lap {
    const auto scene = std::make_shared<testing::CrowdScene>(
        testing::TwoWayCorridor(times * kAgentsInScene, times * 10));
    const auto mirror = std::make_shared<Mirror>();
    testing::LoadWorld(scene->world, *mirror);
    return [=] { return MillisPerStep(testing::WalkScene(*scene, *mirror, 30)); };
  };
  const std::vector<Figure> millis = TakeTurns({lap(1), lap(10)});
  absl::PrintF("A step takes %.2f ms for 1,000 and %.2f ms for 10,000.\n\n", millis[0].middle(),
               millis[1].middle());
  verdicts.AtMost("crowd: 10,000 agents, in the time of 1,000", millis[1] / millis[0], 12);
}

}  // namespace

void RaceCrowds(Verdicts& verdicts) {
  absl::PrintF("Crowds of 1,000: ours, and then DetourCrowd's after the same time.\n");
  absl::PrintF("%-16s %8s %8s %8s %8s %8s %8s %8s\n", "scene", "seconds", "arrived", "closest",
               "ms", "arrived", "closest", "ms");
  RaceInScene(testing::CircleSwap(kAgentsInScene), verdicts);
  RaceInScene(testing::TwoWayCorridor(kAgentsInScene, 10), verdicts);
  RaceInScene(testing::TwoWayDoor(kAgentsInScene, 4), verdicts);
  RaceInScene(
      testing::Town("Bastok_Markets", OpenWorld("Bastok_Markets").value(), kAgentsInScene, 1),
      verdicts);
  RaceLargerCrowd(verdicts);
}

}  // namespace waypost::bench
