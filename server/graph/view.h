#pragma once

#include <variant>

#include "server/graph/grid/grid_view.h"
#include "server/graph/route.h"
#include "server/graph/waypoint/waypoint_view.h"

namespace waypost {

// A graph of any kind, as one agent finds it.
using View = std::variant<GridView, WaypointView>;

inline View MakeView(const Graph& graph, const Agent& agent) {
  if (const auto* grid = std::get_if<Grid>(&graph)) {
    return View(std::in_place_type<GridView>, *grid, agent);
  }
  return View(std::in_place_type<WaypointView>, std::get<WaypointGraph>(graph), agent);
}

// For the agent of `relative`, whose graph comes from the same upload. The time follows what the
// graphs do not share.
inline View DeriveView(const Graph& graph, const View& relative) {
  if (const auto* grid = std::get_if<Grid>(&graph)) {
    return View(std::in_place_type<GridView>, *grid, std::get<GridView>(relative));
  }
  return View(std::in_place_type<WaypointView>, std::get<WaypointGraph>(graph),
              std::get<WaypointView>(relative));
}

// Null unless the view is of a navmesh.
inline const Mesh* MeshOf(const View& view) {
  const auto* waypoints = std::get_if<WaypointView>(&view);
  return waypoints == nullptr ? nullptr : waypoints->graph().mesh();
}

template <typename AnyView>
double RouteCost(const AnyView& view, const Route& route) {
  double cost = 0;
  for (size_t i = 1; i < route.size(); ++i) cost += view.StepCost(route[i - 1].node, route[i]);
  return cost;
}

}  // namespace waypost
