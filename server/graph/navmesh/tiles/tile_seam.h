#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/id_shift.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/mesh.h"

namespace waypost {

// The old mesh of an update, and the added one.
enum TileOrigin : uint8_t { kOldMesh = 0, kAddedMesh = 1 };

// One of those, and where its polygons go in the new mesh.
struct SeamInput {
  // Null if nothing is added.
  const Mesh* mesh = nullptr;
  IdShift polygons;
};

// The polygons on both sides of the borders between the tiles that an update keeps and those that
// it changes, with their sides split and joined anew there.
struct TileSeam {
  struct Polygon {
    TileOrigin origin = kOldMesh;
    PolygonId id = 0;

    auto operator<=>(const Polygon&) const = default;
  };

  // In order, as are those of `content`.
  std::vector<Polygon> polygons;
  // Its only joins are those across the borders.
  Mesh::Content content;
  // For each of its vertices and sides, the one of its polygon's own mesh that it is. Otherwise it
  // is new, and has kNoNode.
  std::vector<uint32_t> vertices;
  std::vector<SideId> sides;
};

// A side is on a border if it runs along the edge of its tile, as those that Recast marks do.
absl::StatusOr<TileSeam> JoinTileSeam(const std::array<SeamInput, 2>& inputs, double border_slack,
                                      const GraphLimits& limits);

// The polygons of a mesh's tile.
inline Mesh::Sides PolygonsOfTile(const Mesh& mesh, size_t tile) {
  const std::vector<Mesh::Tile>& tiles = mesh.content().tiles;
  return {tiles[tile].first_polygon,
          tile + 1 < tiles.size() ? tiles[tile + 1].first_polygon : mesh.polygon_count()};
}

}  // namespace waypost
