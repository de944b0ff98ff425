#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "server/graph/navmesh/mesh_link.h"

namespace waypost {

// As Detour numbers tiles. Columns go along a Flat's y, and rows along its x.
struct TilePlace {
  int32_t column = 0;
  int32_t row = 0;
  int32_t layer = 0;

  static TilePlace Of(const Mesh::Tile& tile) { return {tile.column, tile.row, tile.layer}; }
  auto operator<=>(const TilePlace&) const = default;
};

// Where a navmesh's tiles came from, which is what an update of some must know.
struct TileSource {
  // Nine floats with y up, and a byte for the area. That is part of the stored format.
  static constexpr size_t kTriangleBytes = 9 * sizeof(float) + 1;

  enum class Kind : uint8_t { kDetourSet, kMmoTiles, kLevel };
  // As it was asked for, since its ends are placed again when tiles change.
  struct Link {
    // It goes when this tile does.
    std::optional<TilePlace> owner;
    MeshLink link;

    bool operator==(const Link&) const = default;
  };

  Kind kind = Kind::kDetourSet;
  // The corner of column 0 and row 0, and the size of a tile.
  Flat origin;
  Flat size;
  double border_slack = 0;
  // The number that the names of an MMO server's files start with, if they have one.
  std::optional<uint32_t> map_number = {};
  // A level's heights, to which its voxels are aligned.
  double bottom = 0;
  double top = 0;
  // The FileOptions of the upload, serialized.
  std::string options = {};
  // A level's triangles in and round each tile, by column and row. In an update, an empty string
  // removes them.
  std::map<std::pair<int32_t, int32_t>, std::shared_ptr<const std::string>> geometry = {};
  std::vector<Link> links = {};
};

// New tiles for a navmesh, and those that are to go.
struct TileUpdate {
  // Beside those that `added` replaces.
  std::vector<TilePlace> removed;
  // May be null. Its links are not looked at.
  std::shared_ptr<const Mesh> added;
  // Its geometry and links are added to the navmesh's. The rest replaces that.
  TileSource source;
};

}  // namespace waypost
