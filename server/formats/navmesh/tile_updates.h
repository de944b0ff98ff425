// Updates of a navmesh's tiles, from files of Detour tiles.
#pragma once

#include "server/formats/upload.h"
#include "server/graph/succession.h"

namespace waypost::formats {

// Fails with FAILED_PRECONDITION unless it is a navmesh whose tiles can be updated.
absl::StatusOr<const Navmesh*> NavmeshToUpdate(const Graph& graph);

// `tiles` is what a reader has made of the files alone.
absl::StatusOr<GraphUpdate> UpdateOf(const absl::StatusOr<Graph>& tiles);
// Adds the tiles that an upload's header removes. `update` is empty if it has no files.
absl::StatusOr<GraphUpdate> WithRemovals(std::optional<GraphUpdate> update,
                                         const v1::TileUpdate& header, const Navmesh& navmesh);

}  // namespace waypost::formats
