#pragma once

// Routes across graphs. The fields mean what those of the same name in
// proto/waypost/v1/portal.proto mean.

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "server/planners/path_query.h"
#include "server/store/portals.h"

namespace waypost {

struct RouteQuery {
  GraphPlace start;
  GraphPlace goal;
  Agent agent = {};
  PathShape shape = PathShape::kTurningPoints;
  std::map<std::string, std::string> instances = {};
  // Only portals between graphs whose names start with this are seen.
  std::string prefix = {};

  // The graph that stands for `graph`.
  const std::string& StandIn(const std::string& graph) const {
    const auto found = instances.find(graph);
    return found == instances.end() ? graph : found->second;
  }
};

struct RouteLeg {
  std::string graph;
  PathReply path;
  std::string portal = {};
  double portal_cost = 0;
};

struct RouteReply {
  Outcome outcome = Outcome::kUnreachable;
  double cost = 0;
  std::vector<RouteLeg> legs;
  // The reason for each, by name.
  std::map<std::string, std::string> skipped;
  uint64_t portals_version = 0;
  SearchStats stats;
};

}  // namespace waypost
