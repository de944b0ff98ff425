#include "server/queries/options_check.h"

#include <algorithm>
#include <array>
#include <type_traits>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "common/status_macros.h"
#include "server/graph/limits.h"
#include "server/index/clusters/partition.h"
#include "server/planners/planner_choice.h"
#include "server/queries/query_check.h"
#include "server/queries/timing_check.h"

namespace waypost {
namespace {

constexpr double kMaxWeight = 1000;

struct OptionUse {
  PlannerOption option;
  const char* field;
  bool set;
};

auto UsesOf(const PathOptions& options, bool continuous) {
  const bool zero = options.heuristic == HeuristicKind::kZero;
  const bool timed = options.timing != nullptr;
  return std::to_array<OptionUse>({
      {kTiming, "timing", timed},
      {kVehicles, "timing.vehicle", timed && options.timing->vehicle},
      {kAnyHeuristic, "heuristic", options.heuristic != HeuristicKind::kAuto && !zero},
      {kZeroHeuristic, "heuristic zero", zero},
      {kPartialPaths, "partial", options.partial},
      {kReshaping, "shape smoothed", options.shape == PathShape::kSmoothed},
      {kReshaping, "surface_step", options.surface_step > 0},
      {kReshaping, "corner_distance", options.corner_distance > 0},
      {kRangeOnMesh, "goal_range on a navmesh", continuous && options.goal_range > 0},
      {kHeldNodes, "max_held_nodes", options.max_held_nodes != 0},
      {kClusters, "clusters", options.clusters.has_value()},
      {kRealTime, "real_time", options.real_time.has_value()},
      {kEscapeRegion, "real_time.escape_region",
       options.real_time && options.real_time->escape_region > 0},
  });
}

PlannerKind ImpliedPlanner(const PathOptions& options) {
  if (options.planner != PlannerKind::kAuto || options.timing == nullptr) return options.planner;
  return options.timing->vehicle ? PlannerKind::kVehicle : PlannerKind::kSipp;
}

absl::Status CheckPlannerTakes(const PlannerInfo& planner, const PathOptions& options,
                               const Snapshot& snapshot) {
  for (const auto& use : UsesOf(options, TraitsOf(snapshot.graph()).continuous)) {
    if (!use.set || planner.takes(use.option)) continue;
    const std::string takers = ListPlanners([&](const PlannerInfo& other) {
      return other.kind != PlannerKind::kAuto && other.takes(use.option);
    });
    return absl::FailedPreconditionError(absl::StrCat(
        use.field, " is for ", absl::StrReplaceAll(takers, {{" or ", " and "}}), ", not for ",
        planner.name, planner.kind == options.planner ? "" : ", which timing implies",
        "; change the planner, or leave it out"));
  }
  if (planner.kind == PlannerKind::kVehicle &&
      (options.timing == nullptr || !options.timing->vehicle)) {
    return absl::FailedPreconditionError("vehicle needs timing.vehicle; for a walker choose sipp");
  }
  return absl::OkStatus();
}

absl::Status CheckGraphTakes(const PathOptions& options, const Snapshot& snapshot) {
  if (options.goal_range > 0) RETURN_IF_ERROR(NeedsPositions("goal_range", snapshot));
  if (options.partial) RETURN_IF_ERROR(NeedsPositions("partial", snapshot));
  const bool continuous = TraitsOf(snapshot.graph()).continuous;
  for (const auto& [field, set] : {std::pair{"surface_step", options.surface_step > 0},
                                   {"corner_distance", options.corner_distance > 0},
                                   {"prefer_connected", options.prefer_connected}}) {
    if (!set || continuous) continue;
    return absl::FailedPreconditionError(
        absl::StrCat(field, " needs a navmesh, and \"", snapshot.name(), "\" is none"));
  }
  using enum HeuristicKind;
  if (options.heuristic == kAuto || options.heuristic == kZero) return absl::OkStatus();
  if (continuous && options.heuristic != kEuclidean) {
    return absl::FailedPreconditionError("on a navmesh the heuristic is euclidean or zero");
  }
  if (options.heuristic == kLandmarks) return absl::OkStatus();
  return NeedsPositions("a heuristic other than zero and landmarks", snapshot);
}

absl::Status CheckClusters(const ClusterOptions& options, const Snapshot& snapshot) {
  constexpr uint64_t kMostClusters = 1 << 20;
  RETURN_IF_ERROR(CheckRange("clusters.size", options.size, 2, 64));
  RETURN_IF_ERROR(CheckRange("clusters.levels", options.levels, 1, Partition::kMaxLevels));
  if (snapshot.node_count() / (options.size * options.size) <= kMostClusters) return {};
  return absl::ResourceExhaustedError(absl::StrCat("clusters.size would give \"", snapshot.name(),
                                                   "\" over a million clusters; raise it"));
}

absl::Status CheckRealTime(const RealTimeOptions& options) {
  RETURN_IF_ERROR(CheckRange("real_time.look_ahead", options.look_ahead, 0, 32));
  RETURN_IF_ERROR(CheckRange("real_time.escape_region", options.escape_region, 0, 4096));
  if (options.escape_region == 0 || options.look_ahead <= 1) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "real_time.escape_region is a look-ahead of its own; leave real_time.look_ahead out");
}

}  // namespace

absl::Status CheckOptionValues(const PathOptions& options, const Snapshot& snapshot) {
  RETURN_IF_ERROR(CheckAgent(options.agent, snapshot.graph()));
  if (options.weight != 0) RETURN_IF_ERROR(CheckRange("weight", options.weight, 1, kMaxWeight));
  absl::Status status;
  options.ForEach([&]<typename Value>(const char* name, const Value& value, auto /*caching*/) {
    if constexpr (std::is_same_v<Value, double> || std::is_same_v<Value, std::optional<double>>) {
      const double real = std::optional<double>(value).value_or(0);
      if (real != 0) status.Update(CheckRange(name, real, 0, kMaxMagnitude));
    }
  });
  return status;
}

absl::Status CheckPathOptions(const PathOptions& options, const Snapshot& snapshot,
                              const QueryLimits& limits) {
  RETURN_IF_ERROR(CheckOptionValues(options, snapshot));
  RETURN_IF_ERROR(CheckCount("nodes of max_traced_nodes", options.max_traced_nodes,
                             limits.max_tree_nodes, "--max-tree-nodes"));
  const PlannerInfo& planner = InfoOf(ImpliedPlanner(options));
  RETURN_IF_ERROR(CheckPlannerTakes(planner, options, snapshot));
  RETURN_IF_ERROR(CheckGraphTakes(options, snapshot));
  RETURN_IF_ERROR(CheckServes(planner, snapshot.graph()));
  RETURN_IF_ERROR(CheckCount("nodes of max_held_nodes", options.max_held_nodes,
                             limits.max_held_nodes, "--max-held-nodes"));
  if (planner.takes(kClusters)) {
    RETURN_IF_ERROR(
        CheckClusters(options.clusters.value_or(ClusterOptions()).WithDefaults(), snapshot));
  }
  if (options.real_time) RETURN_IF_ERROR(CheckRealTime(*options.real_time));
  return options.timing == nullptr ? absl::OkStatus() : CheckTiming(*options.timing, snapshot);
}

void FillInOptions(const QueryLimits& limits, PathOptions& options) {
  options.planner = ImpliedPlanner(options);
  const PlannerInfo& planner = InfoOf(options.planner);
  if (!planner.takes(kHeldNodes)) return;
  if (planner.takes(kTiming) && options.timing == nullptr)
    options.timing = std::make_shared<Timing>();
  if (options.max_held_nodes == 0) options.max_held_nodes = limits.max_held_nodes;
  if (options.max_expansions == 0) options.max_expansions = limits.runaway_expansions;
}

absl::StatusOr<std::shared_ptr<IndexedView>> WithZones(const Pinned& pinned,
                                                       const PathOptions& options,
                                                       const QueryLimits& limits) {
  ASSIGN_OR_RETURN(Graph graph, ApplyZones(pinned.snapshot->graph(), options.zones,
                                           options.open_doors, limits.max_zone_nodes));
  return pinned.indexed->ForOneQuery(std::move(graph));
}

std::vector<std::string> OptionsTakenBy(const PlannerInfo& planner) {
  std::vector<std::string> fields;
  for (const OptionUse& use : UsesOf({}, false)) {
    if (planner.takes(use.option)) fields.emplace_back(use.field);
  }
  return fields;
}

}  // namespace waypost
