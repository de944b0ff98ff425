#pragma once

#include "absl/status/statusor.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/navmesh.h"

namespace waypost {

// Gives a navmesh with the update's tiles and no edits. `old` has a tile source. Fails with
// INVALID_ARGUMENT if no polygon is left, and with RESOURCE_EXHAUSTED past a limit.
absl::StatusOr<Navmesh> SpliceTiles(const Navmesh& old, const TileUpdate& update,
                                    const GraphLimits& limits);

// Fails with INVALID_ARGUMENT, naming the cause, unless the tiles are of the navmesh's map, those
// to remove are there, and the layers of one place change together.
absl::Status CheckTileUpdate(const Navmesh& old, const TileUpdate& update);

// Fails with FAILED_PRECONDITION if the navmesh has no tile source.
absl::Status CheckHasTiles(const Navmesh& graph);

}  // namespace waypost
