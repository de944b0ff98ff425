#pragma once

#include <cstdint>
#include <type_traits>
#include <variant>

#include "server/graph/grid/grid.h"
#include "server/graph/kind_traits.h"
#include "server/graph/navmesh/navmesh.h"
#include "server/graph/waypoint/waypoint_graph.h"

namespace waypost {

// A world of any kind. This is the one list of kinds: each names its View and its Editor, and has
// overloads of the functions that the engine calls through std::visit.
using Graph = std::variant<Grid, WaypointGraph, Navmesh>;

// A set of kinds, with a bit for each place in Graph.
using KindSet = uint32_t;

template <typename Kind, typename... Kinds>
constexpr KindSet BitOf(const std::variant<Kinds...>* /*list*/) {
  KindSet found = 0;
  KindSet bit = 1;
  ((found |= std::is_same_v<Kind, Kinds> ? bit : 0, bit <<= 1), ...);
  return found;
}

template <typename Kind>
inline constexpr KindSet kOnly = BitOf<Kind>(static_cast<const Graph*>(nullptr));
inline constexpr KindSet kEveryKind = (1U << std::variant_size_v<Graph>)-1;

// Calls `visit(std::type_identity<Kind>())` for each kind in the set.
template <typename Visit>
void ForEachKind(KindSet set, Visit visit) {
  [&]<typename... Kinds>(const std::variant<Kinds...>* /*list*/) {
    (((set & kOnly<Kinds>) != 0 ? visit(std::type_identity<Kinds>()) : void()), ...);
  }(static_cast<const Graph*>(nullptr));
}

inline bool IsIn(KindSet set, const Graph& graph) { return ((set >> graph.index()) & 1) != 0; }

inline const KindTraits& TraitsOf(const Graph& graph) {
  return std::visit([]<typename Kind>(const Kind&) -> const KindTraits& { return Kind::kTraits; },
                    graph);
}

inline const Doors& DoorsOf(const Graph& graph) {
  return std::visit([](const auto& kind) -> const Doors& { return kind.doors(); }, graph);
}

// Null unless some of its nodes have names.
template <typename Kind>
std::shared_ptr<const NodeNames> NamesOf(const Kind& graph) {
  if constexpr (requires { graph.names(); }) return graph.names();
  return nullptr;
}
inline std::shared_ptr<const NodeNames> NamesOf(const Graph& graph) {
  return std::visit([](const auto& kind) { return NamesOf(kind); }, graph);
}

}  // namespace waypost
