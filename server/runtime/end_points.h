#pragma once

// Placing the locations of a query, which has been checked, on a graph.

#include <optional>

#include "absl/container/inlined_vector.h"
#include "server/nav/view.h"
#include "server/runtime/query.h"
#include "server/search/targets.h"

namespace waypost {

struct Place {
  // The position asked for; on a grid, in the grid's plane.
  Point asked;
  // kNoNode if the location is off the graph.
  NodeId node = kNoNode;
};

struct EndPoints {
  Place start;
  absl::InlinedVector<Place, 1> goals;
  // Where the path may end. Empty if the start or every goal is off the graph.
  Targets targets;
};

Place Locate(const View& view, const Location& location, std::optional<double> snap_distance);
EndPoints LocateEnds(const View& view, const PathQuery& query);

// The box round some targets, in the view's coordinates.
Box BoxOf(const View& view, const Targets& targets);

// Absent for a place off the graph.
std::optional<Snap> DescribePlace(const View& view, const Place& place);

}  // namespace waypost
