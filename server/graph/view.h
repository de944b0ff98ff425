#pragma once

#include <variant>

#include "server/graph/graph.h"
#include "server/graph/grid/grid_view.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/graph/route.h"
#include "server/graph/waypoint/waypoint_view.h"

namespace waypost {

template <typename... Kinds>
std::variant<typename Kinds::View...> ViewOfAny(const std::variant<Kinds...>&);

// A graph of any kind, as one agent finds it.
using View = decltype(ViewOfAny(std::declval<Graph>()));

inline View MakeView(const Graph& graph, const Agent& agent) {
  return std::visit(
      [&]<typename Kind>(const Kind& kind) {
        return View(std::in_place_type<typename Kind::View>, kind, agent);
      },
      graph);
}

// For the agent of `relative`, whose graph comes from the same upload. The time follows what the
// graphs do not share.
inline View DeriveView(const Graph& graph, const View& relative) {
  return std::visit(
      [&]<typename Kind>(const Kind& kind) {
        using Own = typename Kind::View;
        return View(std::in_place_type<Own>, kind, std::get<Own>(relative));
      },
      graph);
}

inline const KindTraits& TraitsOf(const View& view) {
  return std::visit([](const auto& kind) -> const KindTraits& { return kind.graph().kTraits; },
                    view);
}

// Whether every place that the agent can use costs it the same, on a kind that keeps count.
inline bool HasEvenCost(const View& view) {
  return std::visit(
      [](const auto& kind) {
        if constexpr (requires { kind.uniform(); }) return kind.uniform();
        return false;
      },
      view);
}

inline NodeId NodeCount(const View& view) {
  return std::visit([](const auto& kind) { return kind.node_count(); }, view);
}

// For a pass over all nodes: no id that the view uses is as high. It may be far below node_count().
template <typename AnyView>
NodeId UsedNodeCount(const AnyView& view) {
  return view.node_count();
}
inline NodeId UsedNodeCount(const MeshView& view) { return view.mesh().MakeAllPatches(); }

template <typename AnyView>
double RouteCost(const AnyView& view, const Route& route) {
  double cost = 0;
  for (size_t i = 1; i < route.size(); ++i) cost += view.StepCost(route[i - 1].node, route[i]);
  return cost;
}

}  // namespace waypost
