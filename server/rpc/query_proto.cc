#include "server/rpc/query_proto.h"

#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/graph_proto.h"
#include "server/rpc/field_readers.h"
#include "server/rpc/status.h"
#include "server/rpc/toolbox_proto.h"

namespace waypost {
namespace {

// These enums are numbered alike on both sides, so a cast converts them.
static_assert(SameNumber(PlannerKind::kAuto, v1::PLANNER_AUTO) &&
              SameNumber(PlannerKind::kDijkstra, v1::PLANNER_DIJKSTRA) &&
              SameNumber(PlannerKind::kAStar, v1::PLANNER_ASTAR) &&
              SameNumber(PlannerKind::kJps, v1::PLANNER_JPS) &&
              SameNumber(PlannerKind::kHierarchical, v1::PLANNER_HIERARCHICAL) &&
              SameNumber(PlannerKind::kLpa, v1::PLANNER_LPA) &&
              SameNumber(PlannerKind::kDStarLite, v1::PLANNER_DSTAR_LITE) &&
              SameNumber(PlannerKind::kChase, v1::PLANNER_CHASE) &&
              SameNumber(PlannerKind::kFlowField, v1::PLANNER_FLOW_FIELD) &&
              SameNumber(PlannerKind::kAnyAngle, v1::PLANNER_ANY_ANGLE) &&
              SameNumber(PlannerKind::kBfs, v1::PLANNER_BFS) &&
              SameNumber(PlannerKind::kDfs, v1::PLANNER_DFS) &&
              SameNumber(PlannerKind::kIda, v1::PLANNER_IDA) &&
              SameNumber(PlannerKind::kSma, v1::PLANNER_SMA) &&
              SameNumber(PlannerKind::kHpa, v1::PLANNER_HPA) &&
              SameNumber(PlannerKind::kSipp, v1::PLANNER_SIPP) &&
              SameNumber(PlannerKind::kVehicle, v1::PLANNER_VEHICLE) &&
              SameNumber(PlannerKind::kRta, v1::PLANNER_RTA) &&
              SameNumber(PlannerKind::kLrta, v1::PLANNER_LRTA) &&
              SameNumber(PlannerKind::kMts, v1::PLANNER_MTS) && v1::Planner_MAX == v1::PLANNER_MTS);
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

template <typename Locations>
absl::Status ReadLocations(const char* field,
                           const google::protobuf::RepeatedPtrField<v1::Location>& locations,
                           Locations& out) {
  out.reserve(static_cast<size_t>(locations.size()));
  for (int i = 0; i < locations.size(); ++i) {
    RETURN_IF_ERROR(ReadLocation(field, i, locations[i], out.emplace_back()));
  }
  return absl::OkStatus();
}

// Reads the fields that every kind of query has.
template <typename Message, typename Query>
absl::Status ReadSharedFields(const Message& query, Query& out) {
  out.graph = query.graph();
  out.min_version = query.min_version();
  if constexpr (requires { out.max_cost; }) {
    if (query.has_max_cost()) out.max_cost = query.max_cost();
  }
  if (query.has_snap_distance()) out.snap_distance = query.snap_distance();
  if (query.has_agent()) {
    ASSIGN_OR_RETURN(out.agent, FromProto(query.agent()));
  }
  return absl::OkStatus();
}

absl::Status ReadZone(const v1::Zone& zone, size_t index, Zone& out) {
  if (zone.has_factor()) out.factor = zone.factor();
  if (zone.has_sphere()) {
    out.region = Sphere{FromProto(zone.sphere().centre()), zone.sphere().radius()};
  } else if (zone.has_box()) {
    out.region = Box{FromProto(zone.box().min()), FromProto(zone.box().max())};
  } else if (zone.has_polygon()) {
    std::vector<Point>& corners = out.region.emplace<Polygon>().corners;
    for (const v1::Point& corner : zone.polygon().corners()) corners.push_back(FromProto(corner));
  } else {
    return absl::InvalidArgumentError(
        absl::StrCat("zones[", index, "] needs a sphere, a box or a polygon"));
  }
  return absl::OkStatus();
}

// Reads how the world differs for this query alone.
template <typename Message, typename Query>
absl::Status ReadZonesAndDoors(const Message& query, Query& out) {
  for (const v1::Zone& zone : query.zones()) {
    const size_t index = out.zones.size();
    RETURN_IF_ERROR(ReadZone(zone, index, out.zones.emplace_back()));
  }
  out.open_doors.assign(query.open_doors().begin(), query.open_doors().end());
  return absl::OkStatus();
}

absl::Status ReadQuestion(const v1::SpatialQuery& query, SpatialQuery::Question& out) {
  if (query.has_nearest()) {
    out = SpatialQuery::Nearest{};
  } else if (query.has_raycast()) {
    const v1::Raycast& asked = query.raycast();
    if (!asked.has_target()) return absl::InvalidArgumentError("raycast.target needs a position");
    SpatialQuery::Raycast raycast{FromProto(asked.target()), {}};
    if (asked.has_height_tolerance()) raycast.height_tolerance = asked.height_tolerance();
    out = raycast;
  } else if (query.has_advance()) {
    out = SpatialQuery::Advance{FromProto(query.advance().direction()), query.advance().distance()};
  } else if (query.has_wander()) {
    out = SpatialQuery::Wander{query.wander().radius(), query.wander().seed()};
  } else if (query.has_flee()) {
    SpatialQuery::Flee flee{{}, query.flee().max_cost()};
    for (const v1::Point& at : query.flee().threats()) flee.threats.push_back(FromProto(at));
    out = std::move(flee);
  } else if (query.has_reach()) {
    SpatialQuery::Reach reach;
    RETURN_IF_ERROR(ReadLocation("reach.goal", {}, query.reach().goal(), reach.goal));
    out = reach;
  } else {
    return absl::InvalidArgumentError(
        "a spatial query needs nearest, raycast, advance, wander, flee or reach");
  }
  return absl::OkStatus();
}

absl::Status ReadSpec(const v1::PlanSpec& spec, PlanSpec& out) {
  RETURN_IF_ERROR(ReadSharedFields(spec, out));
  RETURN_IF_ERROR(ReadLocation("start", {}, spec.start(), out.start));
  RETURN_IF_ERROR(ReadLocation("goal", {}, spec.goal(), out.goal));
  out.surface_step = spec.surface_step();
  out.corner_distance = spec.corner_distance();
  out.prefer_connected = spec.prefer_connected();
  out.max_held_nodes = spec.max_held_nodes();
  out.max_traced_nodes = spec.max_traced_nodes();
  if (spec.has_clusters()) {
    ASSIGN_OR_RETURN(out.clusters, FromProto(spec.clusters()));
  }
  if (spec.has_real_time()) {
    out.real_time = {spec.real_time().look_ahead(), spec.real_time().escape_region()};
  }
  RETURN_IF_ERROR(ReadEnum("planner", spec.planner(), v1::Planner_MAX, out.planner));
  return ReadEnum("shape", spec.shape(), v1::PathShape_MAX, out.shape);
}

absl::Status ReadCommand(const v1::PlanCommand& command, PlanCommand& out) {
  if (command.has_start()) return ReadSpec(command.start(), out.command.emplace<PlanSpec>());
  if (command.has_move()) {
    return ReadLocation("move", {}, command.move(), out.command.emplace<PlanCommand::Move>().to);
  }
  if (command.has_move_goal()) {
    return ReadLocation("move_goal", {}, command.move_goal(),
                        out.command.emplace<PlanCommand::MoveGoal>().to);
  }
  if (!command.stop()) {
    return absl::InvalidArgumentError(
        "a command needs start, move, move_goal, or stop set to true");
  }
  out.command = PlanCommand::Stop{};
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Agent> FromProto(const v1::Agent& agent) {
  Agent out;
  out.abilities = agent.abilities();
  out.radius = agent.radius();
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

absl::StatusOr<PathQuery> FromProto(const v1::PathQuery& query) {
  PathQuery out;
  RETURN_IF_ERROR(ReadSharedFields(query, out));
  RETURN_IF_ERROR(ReadLocation("start", {}, query.start(), out.start));
  RETURN_IF_ERROR(ReadLocations("goals", query.goals(), out.goals));
  RETURN_IF_ERROR(ReadEnum("planner", query.planner(), v1::Planner_MAX, out.planner));
  RETURN_IF_ERROR(ReadEnum("heuristic", query.heuristic(), v1::Heuristic_MAX, out.heuristic));
  RETURN_IF_ERROR(ReadEnum("shape", query.shape(), v1::PathShape_MAX, out.shape));
  out.weight = query.weight();
  out.goal_range = query.goal_range();
  out.partial = query.partial();
  out.max_expansions = query.max_expansions();
  out.no_cache = query.no_cache();
  out.surface_step = query.surface_step();
  out.corner_distance = query.corner_distance();
  out.prefer_connected = query.prefer_connected();
  out.max_held_nodes = query.max_held_nodes();
  out.max_traced_nodes = query.max_traced_nodes();
  if (query.has_clusters()) {
    ASSIGN_OR_RETURN(out.clusters, FromProto(query.clusters()));
  }
  if (query.has_timing()) {
    ASSIGN_OR_RETURN(Timing timing, FromProto(query.timing()));
    out.timing = std::make_shared<const Timing>(std::move(timing));
  }
  RETURN_IF_ERROR(ReadZonesAndDoors(query, out));
  return out;
}

absl::StatusOr<SpatialQuery> FromProto(const v1::SpatialQuery& query) {
  SpatialQuery out;
  RETURN_IF_ERROR(ReadSharedFields(query, out));
  RETURN_IF_ERROR(ReadLocation("origin", {}, query.origin(), out.origin));
  RETURN_IF_ERROR(ReadZonesAndDoors(query, out));
  RETURN_IF_ERROR(ReadQuestion(query, out.question));
  return out;
}

absl::StatusOr<CostTreeQuery> FromProto(const v1::CostTreeQuery& query) {
  CostTreeQuery out;
  RETURN_IF_ERROR(ReadSharedFields(query, out));
  RETURN_IF_ERROR(ReadLocation("source", {}, query.source(), out.source));
  out.max_nodes = query.max_nodes();
  return out;
}

absl::StatusOr<CostTableQuery> FromProto(const v1::CostTableQuery& query) {
  CostTableQuery out;
  RETURN_IF_ERROR(ReadSharedFields(query, out));
  RETURN_IF_ERROR(ReadLocations("sources", query.sources(), out.sources));
  RETURN_IF_ERROR(ReadLocations("targets", query.targets(), out.targets));
  return out;
}

absl::StatusOr<FlowFieldQuery> FromProto(const v1::FlowFieldQuery& query) {
  FlowFieldQuery out;
  RETURN_IF_ERROR(ReadSharedFields(query, out));
  RETURN_IF_ERROR(ReadLocation("goal", {}, query.goal(), out.goal));
  out.max_nodes = query.max_nodes();
  return out;
}

PlanCommand FromProto(const v1::PlanCommand& command) {
  PlanCommand out;
  out.agent_id = command.agent_id();
  out.sequence = command.sequence();
  if (absl::Status read = ReadCommand(command, out); !read.ok()) out.command = std::move(read);
  return out;
}

}  // namespace waypost
