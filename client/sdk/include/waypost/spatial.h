#pragma once

// Shorthand for the spatial queries. Set any other field on the message that these return.
//
//   client.QuerySpace(spatial::Raycast("keep", At(3, 4, 0), Xyz(9, 4, 0)));

#include <cstdint>
#include <string>
#include <vector>

#include "waypost/v1/spatial.pb.h"

namespace waypost::spatial {

v1::SpatialQuery Nearest(std::string graph, v1::Location origin);
v1::SpatialQuery Raycast(std::string graph, v1::Location origin, v1::Point target);
v1::SpatialQuery Advance(std::string graph, v1::Location origin, v1::Point direction,
                         double distance);
v1::SpatialQuery Wander(std::string graph, v1::Location origin, double radius, uint64_t seed);
v1::SpatialQuery Flee(std::string graph, v1::Location origin, const std::vector<v1::Point>& threats,
                      double max_cost);
v1::SpatialQuery Reach(std::string graph, v1::Location origin, v1::Location goal);
v1::SpatialQuery Slide(std::string graph, v1::Location origin, v1::Point target);
v1::SpatialQuery Heights(std::string graph, v1::Location origin);
v1::SpatialQuery WallDistance(std::string graph, v1::Location origin, double max_distance);
v1::SpatialQuery RandomPoint(std::string graph, uint64_t seed);
v1::SpatialQuery LineOfSight(std::string graph, v1::Point origin, v1::Point target);
v1::SpatialQuery Surround(std::string graph, v1::Location origin,
                          const std::vector<v1::Point>& pursuers, double distance, double spacing);
v1::SpatialQuery Neighbourhood(std::string graph, v1::Location origin, double radius);

}  // namespace waypost::spatial
