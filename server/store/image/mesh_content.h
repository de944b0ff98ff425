#pragma once

// The stored layout of what no edit changes of a navmesh.

#include <memory>

#include "absl/status/statusor.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/mesh.h"
#include "server/store/bytes.h"

namespace waypost::store {

void WriteMesh(const Mesh& mesh, ByteWriter& out);
// Checks every index, flag and number, but not the shapes, since bakers leave polygons of all
// sorts. Fails with DATA_LOSS, or with RESOURCE_EXHAUSTED before it takes the memory.
absl::StatusOr<std::shared_ptr<const Mesh>> ReadMesh(ByteReader& in, const GraphLimits& limits);

}  // namespace waypost::store
