#pragma once

#include <optional>
#include <string>
#include <vector>

#include "server/formats/tiled/tile_map.h"
#include "server/graph/area_table.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::formats::tiled {

// What the tiles and objects of some layers do to their cells.
struct LayerUse {
  std::vector<const Layer*> layers;
  std::optional<AreaType> area;  // Without one, they block.
};

// Finds any collision layers, and then those of each area in order. Errors list the map's layers.
absl::StatusOr<std::vector<LayerUse>> ChooseLayers(const TileMap& map,
                                                   const v1::FileOptions& options);

// The error for a map in which nothing says what blocks. `missing_tileset` may be empty.
absl::Status NoCollision(const TileMap& map, std::string_view missing_tileset);

}  // namespace waypost::formats::tiled
