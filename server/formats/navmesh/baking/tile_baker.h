#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/formats/navmesh/baking/bake_layout.h"
#include "server/formats/navmesh/baking/level.h"

namespace waypost::formats {

// Runs Recast on one tile of a layout. Gives the bytes of a Detour tile whose polygons have area 0
// and flags 1, or none if nothing there is walkable.
absl::StatusOr<std::string> BakeTile(const Level& level, const BakeLayout& layout,
                                     const BakeLayout::Tile& tile);

}  // namespace waypost::formats
