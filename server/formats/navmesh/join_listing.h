#pragma once

#include "absl/functional/function_ref.h"
#include "server/graph/navmesh/builder/mesh_builder.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost::formats {

// Visits the joins that make the same twins and branches again, when they are added in this order
// to the mesh's outlines. Stops and returns false once `visit` does.
bool ListJoins(const Mesh& mesh, absl::FunctionRef<bool(const MeshJoin&)> visit);

}  // namespace waypost::formats
