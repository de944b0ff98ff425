#pragma once

#include <memory>
#include <span>

#include "absl/status/statusor.h"
#include "server/graph/navmesh/mesh_builder.h"

namespace waypost {

// Gives a mesh its stops, and makes the graph that mesh.h describes. `graph` has only area types.
absl::StatusOr<WaypointGraph> WeaveMeshGraph(const std::shared_ptr<Mesh>& mesh,
                                             std::span<const PolygonTraits> traits,
                                             std::span<const MeshLink> links,
                                             WaypointGraphBuilder graph, const GraphLimits& limits);

}  // namespace waypost
