#include "server/api/spatial_proto.h"

#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"
#include "server/api/options_proto.h"
#include "server/api/reply_proto.h"
#include "server/api/status_proto.h"
#include "server/formats/messages/shape_proto.h"

namespace waypost {
namespace {

using Question = SpatialQuery::Question;

std::vector<Point> PointsOf(const google::protobuf::RepeatedPtrField<v1::Point>& points) {
  std::vector<Point> out;
  out.reserve(static_cast<size_t>(points.size()));
  for (const v1::Point& point : points) out.push_back(FromProto(point));
  return out;
}

template <typename Message>
absl::StatusOr<Point> TargetOf(const char* field, const Message& asked) {
  if (asked.has_target()) return FromProto(asked.target());
  return absl::InvalidArgumentError(absl::StrCat(field, ".target needs a position"));
}

absl::StatusOr<Question> ReadRandomPoint(const v1::RandomPoint& asked) {
  SpatialQuery::RandomPoint out{.areas = {asked.areas().begin(), asked.areas().end()},
                                .seed = asked.seed()};
  if (!asked.has_region()) return out;
  absl::StatusOr<Shape> region = FromProto(asked.region());
  if (!region.ok()) {
    return absl::InvalidArgumentError(
        absl::StrCat("random_point.region ", region.status().message()));
  }
  out.region = *std::move(region);
  return out;
}

absl::StatusOr<Question> ReadQuestion(const v1::SpatialQuery& query) {
  switch (query.question_case()) {
    case v1::SpatialQuery::kNearest:
      return SpatialQuery::Nearest{};
    case v1::SpatialQuery::kRaycast: {
      const v1::Raycast& asked = query.raycast();
      SpatialQuery::Raycast raycast;
      ASSIGN_OR_RETURN(raycast.to, TargetOf("raycast", asked));
      if (asked.has_height_tolerance()) raycast.height_tolerance = asked.height_tolerance();
      return raycast;
    }
    case v1::SpatialQuery::kAdvance:
      return SpatialQuery::Advance{FromProto(query.advance().direction()),
                                   query.advance().distance()};
    case v1::SpatialQuery::kWander:
      return SpatialQuery::Wander{query.wander().radius(), query.wander().seed()};
    case v1::SpatialQuery::kFlee:
      return SpatialQuery::Flee{PointsOf(query.flee().threats()), query.flee().max_cost()};
    case v1::SpatialQuery::kReach: {
      SpatialQuery::Reach reach;
      RETURN_IF_ERROR(ReadLocation("reach.goal", {}, query.reach().goal(), reach.goal));
      return reach;
    }
    case v1::SpatialQuery::kSlide: {
      ASSIGN_OR_RETURN(const Point target, TargetOf("slide", query.slide()));
      return SpatialQuery::Slide{target};
    }
    case v1::SpatialQuery::kHeights:
      return SpatialQuery::Heights{};
    case v1::SpatialQuery::kWallDistance:
      if (!query.wall_distance().has_max_distance()) return SpatialQuery::WallDistance{};
      return SpatialQuery::WallDistance{query.wall_distance().max_distance()};
    case v1::SpatialQuery::kRandomPoint:
      return ReadRandomPoint(query.random_point());
    case v1::SpatialQuery::kLineOfSight: {
      ASSIGN_OR_RETURN(const Point target, TargetOf("line_of_sight", query.line_of_sight()));
      return SpatialQuery::LineOfSight{target, query.line_of_sight().level_only()};
    }
    case v1::SpatialQuery::kSurround: {
      const v1::Surround& asked = query.surround();
      return SpatialQuery::Surround{PointsOf(asked.pursuers()), asked.distance(), asked.spacing()};
    }
    case v1::SpatialQuery::kNeighbourhood:
      return SpatialQuery::Neighbourhood{query.neighbourhood().radius()};
    case v1::SpatialQuery::QUESTION_NOT_SET:
      break;
  }
  return absl::InvalidArgumentError(
      "a spatial query needs nearest, raycast, advance, wander, flee or reach, or else slide, "
      "heights, wall_distance, random_point, line_of_sight, surround or neighbourhood");
}

}  // namespace

absl::StatusOr<SpatialQuery> FromProto(const v1::SpatialQuery& query) {
  SpatialQuery out;
  RETURN_IF_ERROR(ReadOptions(query, out));
  if (!query.has_random_point()) {
    RETURN_IF_ERROR(ReadLocation("origin", {}, query.origin(), out.origin));
  }
  if (query.has_origin_node()) out.origin_node = query.origin_node();
  ASSIGN_OR_RETURN(out.question, ReadQuestion(query));
  return out;
}

void ToProto(const SpatialReply& reply, v1::SpatialReply* out) {
  out->set_outcome(ToProto(reply.outcome));
  out->set_graph_version(reply.graph_version);
  if (reply.origin) ToProto(*reply.origin, out->mutable_origin());
  if (reply.goal) ToProto(*reply.goal, out->mutable_goal());
  if (reply.point) ToProto(*reply.point, out->mutable_point());
  out->set_blocked(reply.blocked);
  if (reply.normal) ToProto(*reply.normal, out->mutable_normal());
  for (const PathPoint& point : reply.points) ToProto(point, out->add_points());
  out->set_cost(reply.cost);
  ToProto(reply.stats, out->mutable_stats());
  out->set_wall_distance(reply.wall_distance);
  for (const Snap& place : reply.places) ToProto(place, out->add_places());
  out->mutable_nodes()->Add(reply.nodes.begin(), reply.nodes.end());
  for (const auto& [start, end] : reply.walls) {
    v1::Wall* wall = out->add_walls();
    ToProto(start, wall->mutable_start());
    ToProto(end, wall->mutable_end());
  }
}

absl::StatusOr<SteerQuery> FromProto(const v1::SteerQuery& query) {
  SteerQuery out;
  RETURN_IF_ERROR(ReadOptions(query, out));
  out.time_step = query.time_step();
  out.time_horizon = query.time_horizon();
  out.agent_height = query.agent_height();
  out.max_neighbours = query.max_neighbours();
  out.agents.reserve(static_cast<size_t>(query.agents_size()));
  for (const v1::CrowdAgent& agent : query.agents()) {
    out.agents.push_back({.position = FromProto(agent.position()),
                          .velocity = FromProto(agent.velocity()),
                          .radius = agent.radius(),
                          .max_speed = agent.max_speed(),
                          .stop_distance = agent.stop_distance(),
                          .node = agent.has_node() ? std::optional(agent.node()) : std::nullopt,
                          .priority = agent.priority(),
                          .route_size = static_cast<size_t>(agent.route_size())});
    for (const v1::Point& point : agent.route()) out.routes.push_back(FromProto(point));
  }
  return out;
}

void ToProto(const SteerReply& reply, v1::SteerReply* out) {
  out->set_graph_version(reply.graph_version);
  ToProto(reply.stats, out->mutable_stats());
  out->mutable_agents()->Reserve(static_cast<int>(reply.agents.size()));
  for (const Steering& step : reply.agents) {
    v1::Steering* added = out->add_agents();
    if (!step.error.ok()) {
      ToProto(step.error, added->mutable_error());
      continue;
    }
    ToProto(step.velocity, added->mutable_velocity());
    ToProto(step.position, added->mutable_position());
    added->set_node(step.node);
    added->set_passed(step.passed);
    added->set_arrived(step.arrived);
    added->set_lost(step.lost);
  }
}

}  // namespace waypost
