#include "waypost/spatial.h"

#include <utility>

namespace waypost::spatial {
namespace {

v1::SpatialQuery From(std::string graph, v1::Location origin) {
  v1::SpatialQuery query;
  query.set_graph(std::move(graph));
  *query.mutable_origin() = std::move(origin);
  return query;
}

}  // namespace

v1::SpatialQuery Nearest(std::string graph, v1::Location origin) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  query.mutable_nearest();
  return query;
}

v1::SpatialQuery Raycast(std::string graph, v1::Location origin, v1::Point target) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  *query.mutable_raycast()->mutable_target() = std::move(target);
  return query;
}

v1::SpatialQuery Advance(std::string graph, v1::Location origin, v1::Point direction,
                         double distance) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  *query.mutable_advance()->mutable_direction() = std::move(direction);
  query.mutable_advance()->set_distance(distance);
  return query;
}

v1::SpatialQuery Wander(std::string graph, v1::Location origin, double radius, uint64_t seed) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  query.mutable_wander()->set_radius(radius);
  query.mutable_wander()->set_seed(seed);
  return query;
}

v1::SpatialQuery Flee(std::string graph, v1::Location origin, const std::vector<v1::Point>& threats,
                      double max_cost) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  query.mutable_flee()->mutable_threats()->Add(threats.begin(), threats.end());
  query.mutable_flee()->set_max_cost(max_cost);
  return query;
}

v1::SpatialQuery Reach(std::string graph, v1::Location origin, v1::Location goal) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  *query.mutable_reach()->mutable_goal() = std::move(goal);
  return query;
}

v1::SpatialQuery Slide(std::string graph, v1::Location origin, v1::Point target) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  *query.mutable_slide()->mutable_target() = std::move(target);
  return query;
}

v1::SpatialQuery Heights(std::string graph, v1::Location origin) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  query.mutable_heights();
  return query;
}

v1::SpatialQuery WallDistance(std::string graph, v1::Location origin, double max_distance) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  query.mutable_wall_distance()->set_max_distance(max_distance);
  return query;
}

v1::SpatialQuery RandomPoint(std::string graph, uint64_t seed) {
  v1::SpatialQuery query;
  query.set_graph(std::move(graph));
  query.mutable_random_point()->set_seed(seed);
  return query;
}

v1::SpatialQuery LineOfSight(std::string graph, v1::Point origin, v1::Point target) {
  v1::SpatialQuery query;
  query.set_graph(std::move(graph));
  *query.mutable_origin()->mutable_position() = std::move(origin);
  *query.mutable_line_of_sight()->mutable_target() = std::move(target);
  return query;
}

v1::SpatialQuery Surround(std::string graph, v1::Location origin,
                          const std::vector<v1::Point>& pursuers, double distance, double spacing) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  v1::Surround& surround = *query.mutable_surround();
  surround.mutable_pursuers()->Add(pursuers.begin(), pursuers.end());
  surround.set_distance(distance);
  surround.set_spacing(spacing);
  return query;
}

v1::SpatialQuery Neighbourhood(std::string graph, v1::Location origin, double radius) {
  v1::SpatialQuery query = From(std::move(graph), std::move(origin));
  query.mutable_neighbourhood()->set_radius(radius);
  return query;
}

}  // namespace waypost::spatial
