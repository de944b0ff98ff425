#pragma once

#include <recastnavigation/Recast.h>

#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "server/formats/navmesh/baking/level.h"
#include "server/graph/limits.h"

namespace waypost::formats {

// How a level is cut into tiles, and which triangles each needs.
struct BakeLayout {
  struct Tile {
    int column = 0;
    int row = 0;
    std::vector<uint32_t> triangles;
  };

  BakeSettings settings;
  // For one tile, but with the bounds of the whole level.
  rcConfig config{};
  // Those that hold geometry, row by row.
  std::vector<Tile> tiles;
};

// Errors start with the name of the field.
absl::Status CheckBakeSettings(const BakeSettings& settings);

// Refuses a bake that would pass the limits or Recast's ranges, before any voxel is made.
absl::StatusOr<BakeLayout> LayOutBake(const Level& level, const BakeSettings& settings,
                                      const GraphLimits& limits);

}  // namespace waypost::formats
