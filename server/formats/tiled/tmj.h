#pragma once

#include <string_view>

#include "server/formats/tiled/tile_map.h"

namespace waypost::formats::tiled {

// Whether the outer object has a member that only Tiled writes.
bool IsTmj(std::string_view text);
bool IsTsj(std::string_view text);
// Parses the JSON form. The caller settles the map.
absl::StatusOr<TileMap> ParseTmj(std::string_view text);

}  // namespace waypost::formats::tiled
