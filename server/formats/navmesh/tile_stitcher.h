#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "server/formats/navmesh/detour_tile.h"
#include "server/graph/graph.h"
#include "server/graph/navmesh/builder/mesh_builder.h"
#include "server/graph/navmesh/tiles/tile_borders.h"
#include "waypost/v1/graph_service.pb.h"

namespace waypost::formats {

// Makes one navmesh of Detour tiles. Polygons are numbered in the order of their tiles. On rough
// ground Recast leaves a few that are not convex; each of those becomes several triangles.
class TileStitcher {
 public:
  // What a polygon's or link's flags and area mean. A blocked link is left out.
  using Legend = std::function<PolygonTraits(uint16_t flags, uint8_t area)>;

  // With z up, Detour's (x, y, z) becomes (z, x, y).
  TileStitcher(UpAxis up_axis, Legend legend, const GraphLimits& limits,
               double border_slack = kDetourBorderSlack);

  absl::Status AddAreaType(AreaType type) { return builder_.AddAreaType(std::move(type)); }
  void Reserve(const MeshBuilder::Sizes& sizes) { builder_.Reserve(sizes); }
  // Keeps nothing of the tile's bytes. Errors name the polygon or link; callers add the tile.
  absl::Status Add(const DetourTile& tile);
  uint32_t polygon_count() const { return builder_.polygon_count(); }

  // It adds the tiles' links to those of `source`. Without one, the navmesh cannot be updated.
  absl::StatusOr<Graph> Finish(const v1::FileOptions& options, std::optional<TileSource> source) &&;

 private:
  using PlacedSides = std::array<PlacedSide, DT_VERTS_PER_POLYGON>;
  struct Placed {
    dtPoly record{};
    PlacedSides sides;
  };

  Point Turned(const Point& point) const { return ToPoint(ToSpot(point, UpAxis::kY), up_axis_); }
  absl::StatusOr<Placed> AddPolygon(const DetourTile& tile, uint32_t index);
  absl::StatusOr<PlacedSides> AddAsTriangles(const PolygonTraits& traits);
  absl::Status JoinNeighbours(std::span<const Placed> polygons, uint32_t index);
  absl::Status AddLink(const DetourTile& tile, uint32_t index);

  UpAxis up_axis_;
  Legend legend_;
  GraphLimits limits_;
  MeshBuilder builder_;
  TileBorders borders_;
  std::vector<TileSource::Link> links_;
  absl::flat_hash_set<std::array<int, 3>> places_;
  DetourTile::Polygon polygon_;  // The one being added.
};

// For the tiles of one dtNavMesh. Nothing if its parameters are not numbers that tell their places.
std::optional<TileSource> SourceOfTiles(TileSource::Kind kind, const dtNavMeshParams& params,
                                        const v1::FileOptions& options);

// Adds the room that a tile will take, with some to spare for polygons that are cut up.
void AddSizes(const DetourTile& tile, MeshBuilder::Sizes& sizes);

}  // namespace waypost::formats
