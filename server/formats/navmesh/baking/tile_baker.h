#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "server/formats/navmesh/baking/bake_layout.h"
#include "server/formats/navmesh/baking/level.h"

namespace waypost::formats {

// The first half of a bake: finds where an agent has room. Gives the areas that its codes stand
// for, from code 1 on.
absl::StatusOr<std::vector<uint8_t>> VoxelizeTile(const Level& level, const BakeLayout& layout,
                                                  const BakeLayout::Tile& tile,
                                                  rcCompactHeightfield& room);

// Runs Recast on one tile of a layout. Gives the bytes of a Detour tile whose polygons have flags
// 1, or none if nothing there is walkable. Recast has few areas, so theirs number those in `areas`,
// of which the first is 0.
absl::StatusOr<std::string> BakeTile(const Level& level, const BakeLayout& layout,
                                     const BakeLayout::Tile& tile,
                                     std::vector<uint8_t>* areas = nullptr);

}  // namespace waypost::formats
