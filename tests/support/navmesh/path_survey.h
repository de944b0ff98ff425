// Asks an engine for many paths on the graph "world", and tallies what the oracles find.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/engine/engine.h"
#include "tests/support/navmesh/path_audit.h"
#include "tests/support/navmesh/tiled_world.h"

namespace waypost::testing {

// How often something went wrong, and the first few times.
struct FaultCount {
  void Add(const std::string& example);

  int count = 0;
  std::string examples;
};

// How much dearer paths are than a yardstick, in percent.
struct ExcessTally {
  void Add(double cost, double yardstick, const WorldTrip& trip);
  double mean() const { return count == 0 ? 0 : sum / count; }

  int count = 0;
  double sum = 0;
  double worst = 0;
  WorldTrip worst_trip;
};

// The trip, the planner and the points, for a person who looks into a fault.
std::string DescribePath(const WorldTrip& trip, const PathReply& reply);

class PathSurvey {
 public:
  struct Path {
    PathReply reply;
    PathAudit audit;

    bool found() const { return reply.outcome == Outcome::kFound; }
  };

  // The agent is the oracle's. Both must outlive it.
  PathSurvey(Engine& engine, const MeshOracle& oracle) : engine_(engine), oracle_(oracle) {}

  Path Ask(const WorldTrip& trip, PlannerKind planner = PlannerKind::kAuto);
  // For a reply from elsewhere, such as a plan.
  Path Audit(const WorldTrip& trip, PathReply reply);

  // Each takes a path that Ask gave. Detour has no say where the way leaves its window.
  void CompareWithDetour(const WorldTrip& trip, const Path& path, const DetourWindows& detour);
  void CompareWithAnyAngle(const WorldTrip& trip, const Path& path);
  void CompareWithReference(const WorldTrip& trip, const Path& path);

  // Each of the counts below, with its name.
  std::vector<std::pair<const char*, const FaultCount*>> Faults() const;

  int found = 0;
  int compared_with_detour = 0;
  FaultCount off_mesh;
  FaultCount loops;
  FaultCount droppable;
  FaultCount missed_lines;
  // The reply's cost is not that of its points.
  FaultCount mispriced;
  // Neither found nor unreachable, or not as any-angle or the reference has it.
  FaultCount wrong_outcomes;
  // The path that should be the shortest is not.
  FaultCount beaten_any_angle;
  FaultCount only_detour_reaches;
  FaultCount only_waypost_reaches;
  ExcessTally over_any_angle;
  ExcessTally over_reference;

 private:
  PathReply Find(const WorldTrip& trip, PlannerKind planner);

  Engine& engine_;
  const MeshOracle& oracle_;
};

}  // namespace waypost::testing
