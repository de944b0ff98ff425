#include "server/api/options_proto.h"

#include "absl/strings/str_cat.h"
#include "server/api/timing_proto.h"
#include "server/formats/messages/shape_proto.h"

namespace waypost {
namespace {

// An enum is numbered alike on both sides, so a cast converts it. A test compares the planners'
// names.
static_assert(kPlanners.size() == v1::Planner_ARRAYSIZE);

static_assert(SameNumber(HeuristicKind::kAuto, v1::HEURISTIC_AUTO) &&
              SameNumber(HeuristicKind::kEuclidean, v1::HEURISTIC_EUCLIDEAN) &&
              SameNumber(HeuristicKind::kOctile, v1::HEURISTIC_OCTILE) &&
              SameNumber(HeuristicKind::kManhattan, v1::HEURISTIC_MANHATTAN) &&
              SameNumber(HeuristicKind::kZero, v1::HEURISTIC_ZERO) &&
              SameNumber(HeuristicKind::kLandmarks, v1::HEURISTIC_LANDMARKS) &&
              v1::Heuristic_MAX == v1::HEURISTIC_LANDMARKS);
static_assert(SameNumber(PathShape::kTurningPoints, v1::PATH_SHAPE_TURNING_POINTS) &&
              SameNumber(PathShape::kEveryNode, v1::PATH_SHAPE_EVERY_NODE) &&
              SameNumber(PathShape::kSmoothed, v1::PATH_SHAPE_SMOOTHED) &&
              SameNumber(PathShape::kCostOnly, v1::PATH_SHAPE_COST_ONLY) &&
              v1::PathShape_MAX == v1::PATH_SHAPE_COST_ONLY);
static_assert(SameNumber(ClusterCost::kExact, v1::CLUSTER_COST_EXACT) &&
              SameNumber(ClusterCost::kMinimum, v1::CLUSTER_COST_MINIMUM) &&
              SameNumber(ClusterCost::kMaximum, v1::CLUSTER_COST_MAXIMUM) &&
              SameNumber(ClusterCost::kAverageMinimum, v1::CLUSTER_COST_AVERAGE_MINIMUM) &&
              v1::ClusterCost_MAX == v1::CLUSTER_COST_AVERAGE_MINIMUM);

absl::Status ReadZone(const v1::Zone& zone, size_t index, Zone& out) {
  if (zone.has_factor()) out.factor = zone.factor();
  out.cut = zone.cut();
  absl::StatusOr<Shape> region = RegionOf(zone);
  if (!region.ok())
    return absl::InvalidArgumentError(
        absl::StrCat("zones[", index, "] ", region.status().message()));
  out.region = *std::move(region);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Agent> FromProto(const v1::Agent& agent) {
  Agent out;
  out.abilities = agent.abilities();
  out.radius = agent.radius();
  out.size = agent.size();
  out.ignores_doors = agent.ignores_doors();
  for (const v1::AreaCost& cost : agent.area_costs()) {
    if (cost.rule_case() == v1::AreaCost::RULE_NOT_SET) {
      return absl::InvalidArgumentError(absl::StrCat("agent.area_costs[", out.area_costs.size(),
                                                     "] needs a factor or forbidden"));
    }
    out.area_costs.push_back({.area = cost.area(),
                              .factor = cost.has_factor() ? cost.factor() : 1,
                              .forbidden = cost.forbidden()});
  }
  return out;
}

absl::Status ReadOption(const char* /*field*/, const v1::Agent& agent, Agent& out) {
  ASSIGN_OR_RETURN(out, FromProto(agent));
  return absl::OkStatus();
}

absl::Status ReadOption(const char* /*field*/,
                        const google::protobuf::RepeatedPtrField<v1::Zone>& zones,
                        std::vector<Zone>& out) {
  for (const v1::Zone& zone : zones) {
    const size_t index = out.size();
    RETURN_IF_ERROR(ReadZone(zone, index, out.emplace_back()));
  }
  return absl::OkStatus();
}

absl::Status ReadOption(const char* /*field*/,
                        const google::protobuf::RepeatedPtrField<std::string>& names,
                        std::vector<std::string>& out) {
  out.assign(names.begin(), names.end());
  return absl::OkStatus();
}

absl::Status ReadOption(const char* /*field*/, const v1::ClusterOptions& options,
                        std::optional<ClusterOptions>& out) {
  out = {.size = options.size(), .levels = options.levels(), .leg_by_leg = options.leg_by_leg()};
  return ReadOption("clusters.cost", options.cost(), out->cost);
}

absl::Status ReadOption(const char* /*field*/, const v1::RealTimeOptions& options,
                        std::optional<RealTimeOptions>& out) {
  out = {options.look_ahead(), options.escape_region()};
  return absl::OkStatus();
}

absl::Status ReadOption(const char* /*field*/, const v1::Timing& timing,
                        std::shared_ptr<const Timing>& out) {
  ASSIGN_OR_RETURN(Timing read, FromProto(timing));
  out = std::make_shared<const Timing>(std::move(read));
  return absl::OkStatus();
}

}  // namespace waypost
