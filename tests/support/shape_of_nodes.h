#pragma once

#include <variant>

#include "server/graph/path_shape.h"
#include "server/graph/view.h"

namespace waypost::testing {

// For a grid or a waypoint graph, whose paths go from node to node.
inline ShapedPath ShapeOfNodes(const View& view, const Route& route, PathShape shape) {
  const auto* grid = std::get_if<GridView>(&view);
  return grid != nullptr ? ShapePath(*grid, route, shape, 0)
                         : ShapePath(std::get<WaypointView>(view), route, shape, 0);
}

}  // namespace waypost::testing
