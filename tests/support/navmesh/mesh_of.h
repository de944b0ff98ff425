#pragma once

#include <variant>

#include "server/graph/graph.h"

namespace waypost::testing {

// Null unless the graph is a navmesh.
inline const Mesh* MeshOf(const Graph& graph) {
  const auto* navmesh = std::get_if<Navmesh>(&graph);
  return navmesh == nullptr ? nullptr : &navmesh->mesh();
}

}  // namespace waypost::testing
