#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "server/graph/edge.h"
#include "server/graph/limits.h"
#include "server/graph/navmesh/builder/mesh_draft.h"
#include "server/graph/navmesh/navmesh.h"

namespace waypost {

// The fields mean what those of the same name in proto/waypost/v1/navmesh.proto mean.
struct MeshJoin {
  uint32_t polygon = 0;
  uint32_t side = 0;
  uint32_t other_polygon = 0;
  uint32_t other_side = 0;
};

// Checks and collects the content of a navmesh, and repairs what bakers and exporters leave untidy.
// Errors name the field; callers add the line or item.
class MeshBuilder {
 public:
  static constexpr size_t kMaxCorners = kMaxPolygonCorners;

  // What a join does on a stretch that an earlier one has taken.
  enum class IfTaken { kBranch, kSkip };
  // Triangles, as three numbers each. Those count the polygon's corners, and then `points`.
  struct IndexedDetail {
    std::span<const Spot> points;
    std::span<const uint32_t> triangles;
  };
  struct Sizes {
    size_t polygons = 0;
    size_t corners = 0;
    size_t vertices = 0;
    size_t detail_points = 0;
    size_t detail_triangles = 0;
  };

  explicit MeshBuilder(UpAxis up_axis, const GraphLimits& limits = {});

  // Makes room for about this much in all, which spares copying as the mesh grows.
  void Reserve(const Sizes& sizes);
  absl::Status AddAreaType(AreaType type) { return areas_.Add(std::move(type)); }

  // The polygons that follow belong to this tile. One that gets none is left out.
  void StartTile(int32_t column, int32_t row, int32_t layer, double climb);
  // Polygons are numbered from 0 as they are added. One without area as seen from above, such as
  // bakers leave, is taken if it is not concave.
  absl::Status AddPolygon(std::span<const Point> corners, const PolygonTraits& traits = {},
                          std::span<const Point> detail = {});
  // The numbers in `detail` must be in range.
  absl::Status AddIndexedPolygon(std::span<const Spot> corners, const PolygonTraits& traits,
                                 const IndexedDetail& detail);
  uint32_t polygon_count() const { return static_cast<uint32_t>(draft_.shapes.size()); }

  // Lets the sides of the joins that follow lie this much farther apart.
  absl::Status SetWeldDistance(double distance);
  // Both polygons must have been added, and the sides must lie along one line. Where they do not
  // overlap, or have been joined before, it does nothing.
  absl::Status AddJoin(const MeshJoin& join, IfTaken if_taken = IfTaken::kBranch);
  // Has Build join the sides that have the same two corners, but for rounding.
  void JoinEqualSides() { join_equal_sides_ = true; }
  // Has Build join the walls that face each other within the weld distance, and a `step`
  // more in height.
  void JoinNearSides(double step = 0) {
    join_near_sides_ = true;
    draft_.weld_step = step;
  }

  absl::Status AddLink(const MeshLink& link);
  void SetTileSource(TileSource source) {
    tile_source_ = std::make_shared<const TileSource>(std::move(source));
  }

  // Fails if there is no polygon, one has too many neighbours, or the mesh would pass the limits.
  // If equal sides are joined but near ones are not, it warns of those.
  absl::StatusOr<Navmesh> Build(std::vector<std::string>* warnings = nullptr) &&;

 private:
  absl::Status CheckPolygon(std::span<const Spot> corners, const PolygonTraits& traits,
                            const IndexedDetail& detail) const;
  uint32_t VertexOf(const Spot& corner);
  uint32_t TerrainOf(const PolygonTraits& traits);
  SideId SideOf(uint32_t polygon, uint32_t side) const;

  GraphLimits limits_;
  AreaTable areas_;
  MeshDraft draft_;
  std::vector<MeshLink> links_;
  std::shared_ptr<const TileSource> tile_source_;
  bool join_equal_sides_ = false;
  bool join_near_sides_ = false;
  uint64_t detail_triangles_ = 0;
  // By a hash of the corner. Neighbours mostly come close together, so few vertices are repeated.
  std::vector<uint32_t> recent_vertices_;
  absl::flat_hash_map<PolygonTraits, uint32_t> terrains_;
  uint32_t last_terrain_ = 0;
};

}  // namespace waypost
