#pragma once

#include "server/formats/tiled/tile_map.h"
#include "server/graph/graph.h"

namespace waypost::formats::tiled {

// Joins the open cells of a hexagonal or staggered map to their neighbours on the screen. `cells`
// covers the map's extent. A node has its cell's id and lies at the tile's centre, in pixels.
absl::StatusOr<Graph> JoinStaggeredCells(const TileMap& map, const Grid& cells,
                                         const GraphLimits& limits);

}  // namespace waypost::formats::tiled
