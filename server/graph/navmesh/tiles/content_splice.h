#pragma once

#include "absl/status/statusor.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/mesh.h"
#include "server/graph/navmesh/tiles/tile_source.h"

namespace waypost {

// Gives the content of a mesh with an update's tiles, but for its links. The tiles that stay keep
// their order, one that is replaced keeps its place, and a new one goes by row, column and layer.
// Sets all of `shift` but what concerns links. It takes one pass over the arrays, and checks only
// the counts.
absl::StatusOr<Mesh::Content> SpliceContent(const Mesh& old, const TileUpdate& update,
                                            const GraphLimits& limits, MeshShift& shift);

}  // namespace waypost
