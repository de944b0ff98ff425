// Maps of the Tiled editor, as XML (.tmx) or JSON (.tmj). Of a tile, only its presence matters,
// so tilesets, templates and other files that a map names are never opened.
#pragma once

#include <string_view>

#include "server/formats/upload.h"

namespace waypost::formats {

bool IsTiledMap(std::string_view text);
bool IsTiledTileset(std::string_view text);

// Reads either form. Hexagonal and staggered maps give a waypoint graph, and the others a grid.
absl::StatusOr<Graph> ReadTiled(const Upload& upload);

}  // namespace waypost::formats
