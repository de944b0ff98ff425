#pragma once

#include <recastnavigation/Recast.h>

#include <cstdint>
#include <optional>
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
    // Otherwise the level reaches only into the border that it sees round itself.
    bool inner = true;
  };

  BakeSettings settings;
  // For one tile, but with the bounds of the whole level.
  rcConfig config{};
  // Those that hold geometry, row by row. In a frame, also the empty ones between them.
  std::vector<Tile> tiles;
  // The level's bounds as seen from above, and the highest of it and its frame.
  FlatBox footprint = {};
  double top = 0;
  std::vector<AreaVolume> volumes = {};
};

// Errors start with the name of the field.
absl::Status CheckBakeSettings(const BakeSettings& settings);

// Refuses a bake that would pass the limits or Recast's ranges, before any voxel is made. A
// `frame` is of an earlier bake whose tiles and voxels this one must match: its least corner, and
// its top.
absl::StatusOr<BakeLayout> LayOutBake(const Level& level, const BakeSettings& settings,
                                      const GraphLimits& limits,
                                      const std::optional<Box>& frame = {});

// All that a tile sees, from above.
FlatBox BoundsWithBorder(const BakeLayout& layout, const BakeLayout::Tile& tile);

}  // namespace waypost::formats
