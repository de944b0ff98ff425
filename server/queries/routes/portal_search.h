#pragma once

// The cheapest route through portals: A* over the portals, whose moves are the paths between their
// ends. A path is searched for only when the straight line says that it could matter, and most come
// from the route cache. Each graph is seen at one version throughout.
//
// The lazy moves are those of Cohen, Phillips and Likhachev, "Planning Single-arm Manipulations
// with N-Arm Robots", 2014.

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/catalog/versions/snapshot.h"
#include "server/queries/routes/route_query.h"

namespace waypost {

// What the search needs of the engine. Its calls may block.
class RouteGraphs {
 public:
  virtual ~RouteGraphs() = default;

  // It loads nothing.
  virtual bool Has(const std::string& name) = 0;
  virtual absl::StatusOr<std::shared_ptr<Snapshot>> Load(const std::string& name) = 0;
  virtual absl::StatusOr<PathReply> FindPath(std::shared_ptr<Snapshot> snapshot,
                                             PathQuery query) = 0;
};

absl::StatusOr<RouteReply> SearchPortals(const RouteQuery& query, const Portals& portals,
                                         RouteGraphs& graphs);

}  // namespace waypost
