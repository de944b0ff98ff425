#pragma once

#include <variant>

#include "server/nav/grid.h"
#include "server/nav/waypoint_graph.h"

namespace waypost {

// A world of any kind.
using Graph = std::variant<Grid, WaypointGraph>;

}  // namespace waypost
