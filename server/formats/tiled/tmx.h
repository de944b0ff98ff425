#pragma once

#include <string_view>

#include "server/formats/tiled/tile_map.h"

namespace waypost::formats::tiled {

// Whether the first element is <map>.
bool IsTmx(std::string_view text);
bool IsTsx(std::string_view text);
// Parses the XML form of a map or a tileset. The caller settles the map.
absl::StatusOr<TileMap> ParseTmx(std::string_view text);

}  // namespace waypost::formats::tiled
