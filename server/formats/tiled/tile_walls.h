// The walls that no layer's name tells: those of a property, and the collision shapes of tilesets.
#pragma once

#include <cstdint>
#include <string>

#include "server/formats/tiled/object_cells.h"
#include "server/formats/tiled/tile_lookup.h"

namespace waypost::formats::tiled {

struct WallRule {
  bool empty() const { return property.empty() && !shapes; }

  // NAME or NAME=VALUE.
  std::string property;
  bool shapes = false;
};

// The rule that the options give or, if they give none and no layer is for collision, the one that
// the map suggests, which may be empty. Warns of what looks like walls and is left out.
absl::StatusOr<WallRule> ChooseWallRule(const TileMap& map, TileLookup& tiles, bool has_layer,
                                        const Upload& upload);

// Calls `visit` for each cell that the rule blocks. `work` is as ForEachObjectCell's.
// Gives the number of objects that should block but have no shape to read.
absl::StatusOr<size_t> ForEachWallCell(const TileMap& map, TileLookup& tiles, const WallRule& rule,
                                       int64_t& work, CellVisitor visit);

}  // namespace waypost::formats::tiled
