#pragma once

#include "server/graph/grid/grid_view.h"
#include "server/graph/route.h"

namespace waypost {

// Replaces stretches of a route by two runs, one straight and one diagonal, wherever those can be
// walked for no more. Unlike a smoothed path, the result still keeps to the grid's moves.
Route Straighten(const GridView& view, const Route& route);

// On other kinds a route has no runs to straighten.
template <typename AnyView>
Route Straighten(const AnyView& /*view*/, const Route& route) {
  return route;
}

}  // namespace waypost
