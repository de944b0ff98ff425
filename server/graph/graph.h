#pragma once

#include <variant>

#include "server/graph/grid/grid.h"
#include "server/graph/kind_traits.h"
#include "server/graph/navmesh/navmesh.h"
#include "server/graph/waypoint/waypoint_graph.h"

namespace waypost {

// A world of any kind. This is the one list of kinds: each names its View and its Editor, and has
// overloads of the functions that the engine calls through std::visit.
using Graph = std::variant<Grid, WaypointGraph, Navmesh>;

inline const KindTraits& TraitsOf(const Graph& graph) {
  return std::visit([]<typename Kind>(const Kind&) -> const KindTraits& { return Kind::kTraits; },
                    graph);
}

}  // namespace waypost
