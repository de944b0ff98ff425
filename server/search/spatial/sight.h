#pragma once

// A line in three dimensions through a level's triangles, and through the obstacles and shut doors
// that edits have put there.

#include <memory>

#include "server/graph/navmesh/mesh_view.h"
#include "server/search/spatial/probe.h"

namespace waypost {

struct SightProblem {
  Point from;
  Point to;
  bool heeds_obstacles = true;
  bool heeds_doors = true;
};

inline bool HasLevelGeometry(const Navmesh& graph) { return graph.level_geometry() != nullptr; }
template <typename Kind>
bool HasLevelGeometry(const Kind& /*graph*/) {
  return false;
}

// The graph has level geometry. The end has no node.
std::unique_ptr<Probe> MakeSight(const MeshView& view, const SightProblem& sight,
                                 const Allowance& allowance);
// Null for the other kinds, which a query's check refuses.
template <typename AnyView>
std::unique_ptr<Probe> MakeSight(const AnyView& /*view*/, const SightProblem& /*sight*/,
                                 const Allowance& /*allowance*/) {
  return nullptr;
}

}  // namespace waypost
