#pragma once

// Placing the locations of a query, which has been checked, on a graph.

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "server/base/clock.h"
#include "server/graph/view.h"
#include "server/index/components.h"
#include "server/index/hierarchy.h"
#include "server/planners/path_query.h"
#include "server/search/navmesh/arrivals.h"
#include "server/search/targets.h"

namespace waypost {

struct Place {
  // The position asked for; on a grid, in the grid's plane.
  Point asked;
  // kNoNode if the location is off the graph.
  NodeId node = kNoNode;
  // Where on the graph that is: the node's position or, on a navmesh, a point of that polygon.
  Point at = {};
};

struct EndPoints {
  void Clear();

  Place start;
  absl::InlinedVector<Place, 1> goals;
  // Where the path may end. Empty if the start or every goal is off the graph.
  Targets targets;
  // On a navmesh, the points of those polygons.
  Arrivals arrivals;
  double goal_range = 0;
  // Counted once for each goal that they are in range of.
  uint64_t nodes_in_range = 0;
  // The start is within range of a goal, so no later goal matters.
  bool arrived = false;
  // While targets are being added: the nodes to which no further goal's range can add anything.
  absl::flat_hash_set<NodeId> covered;
};

Place Locate(const View& view, const Location& location, std::optional<double> snap_distance);
// Locates one goal after another, since each may take a look at much of the graph. `ends` starts
// empty. Gives false if it paused, and is then to be called again. It stops for good at the goal
// that takes `nodes_in_range` past `max_in_range`.
bool ContinueLocating(const View& view, const PathQuery& query, uint64_t max_in_range,
                      Clock::time_point pause_at, EndPoints& ends);

// The same with no pause and no limit.
EndPoints LocateEnds(const View& view, const PathQuery& query);
// For two places that have been located.
EndPoints EndsAt(const View& view, const Place& start, const Place& goal);

// What tells exactly which nodes of a view are joined. Either or both may be null.
struct KnownParts {
  std::shared_ptr<const Hierarchy> hierarchy = nullptr;
  const Components* components = nullptr;
};

// On a continuous graph where the start is known to be parted from every goal, moves the end that
// has less far to go onto the other's part, if the query lets it go that far. Gives whether it did.
bool ConnectEnds(const View& view, const PathQuery& query, const KnownParts& known,
                 EndPoints& ends);

// The box round some targets, in the view's coordinates.
Box BoxOf(const View& view, const Targets& targets);

// Absent for a place off the graph.
std::optional<Snap> DescribePlace(const View& view, const Place& place);

}  // namespace waypost
