#pragma once

// Shorthand for the common queries. Set any other field on the message that these return.

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "waypost/v1/common.pb.h"
#include "waypost/v1/path.pb.h"
#include "waypost/v1/plan_service.pb.h"

namespace waypost {

inline v1::Point Xyz(double x, double y, double z = 0) {
  v1::Point point;
  point.set_x(x);
  point.set_y(y);
  point.set_z(z);
  return point;
}

// A position, which the server snaps to the nearest place that the agent can use.
inline v1::Location At(double x, double y, double z = 0) {
  v1::Location location;
  *location.mutable_position() = Xyz(x, y, z);
  return location;
}

inline v1::Location AtNode(uint64_t id) {
  v1::Location location;
  location.set_node(id);
  return location;
}

// The id of the waypoint node of this name, for AtNode and for edits.
uint64_t NodeIdOf(std::string_view name);

inline v1::PathQuery MakeQuery(std::string graph, v1::Location start, v1::Location goal) {
  v1::PathQuery query;
  query.set_graph(std::move(graph));
  *query.mutable_start() = std::move(start);
  *query.add_goals() = std::move(goal);
  return query;
}

inline v1::PlanSpec MakePlan(std::string graph, v1::Location start, v1::Location goal) {
  v1::PlanSpec spec;
  spec.set_graph(std::move(graph));
  *spec.mutable_start() = std::move(start);
  *spec.mutable_goal() = std::move(goal);
  return spec;
}

}  // namespace waypost
