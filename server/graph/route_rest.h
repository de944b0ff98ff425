#pragma once

// The part of a route from `node` on; empty if the route does not pass it.

#include <algorithm>

#include "server/graph/grid/grid_view.h"
#include "server/graph/route.h"

namespace waypost {

inline Route RouteFrom(NodeId node, Route::const_iterator next, Route::const_iterator end) {
  Route rest{{node, kNoEdge}};
  rest.insert(rest.end(), next, end);
  return rest;
}

template <typename AnyView>
Route RestOfRoute(const AnyView& /*view*/, const Route& route, NodeId node) {
  const auto found = std::ranges::find(route, node, &Step::node);
  return found == route.end() ? Route() : RouteFrom(node, found + 1, route.end());
}

inline Route RestOfRoute(const GridView& view, const Route& route, NodeId node) {
  const Grid& grid = view.graph();
  for (auto step = route.begin(); step != route.end(); ++step) {
    if (step->node == node) return RouteFrom(node, step + 1, route.end());
    if (step == route.begin() || step->edge != kNoEdge) continue;
    // Node numbers rise or fall all along a run.
    const NodeId from = (step - 1)->node;
    if ((from < node) == (step->node < node)) continue;
    const Cell part = grid.cell(node) - grid.cell(from);
    if (part == Heading(grid.cell(step->node) - grid.cell(from)) * MoveCount(part)) {
      return RouteFrom(node, step, route.end());
    }
  }
  return {};
}

}  // namespace waypost
