#pragma once

#include <recastnavigation/DetourNavMesh.h>

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/plane.h"
#include "server/formats/navmesh/records.h"

namespace waypost::formats {

inline constexpr std::string_view kTileSignature = "VAND";

// A view of the bytes of one Detour tile, with 32-bit or 64-bit references. Detour trusts its data,
// so only its structures are used here, and every count and index is checked before it is followed.
// Points are in Detour's axes, with y up.
class DetourTile {
 public:
  struct Polygon {
    dtPoly record{};
    // The corners, and then the other points of the detail.
    std::vector<Spot> spots;
    // Three indexes of `spots` for each triangle of the detail.
    std::vector<uint32_t> triangles;

    std::span<const Spot> corners() const { return std::span(spots).first(record.vertCount); }
  };
  struct Link {
    Point from;
    Point to;
    double radius = 0;
    bool two_way = false;
    uint16_t flags = 0;
    uint8_t area = 0;
  };

  // `bytes` must outlive the tile.
  static absl::StatusOr<DetourTile> Parse(std::string_view bytes);

  const dtMeshHeader& header() const { return header_; }
  // Detour also keeps a polygon for each link, which this leaves out.
  uint32_t polygon_count() const { return static_cast<uint32_t>(header_.offMeshBase); }
  uint32_t link_count() const { return static_cast<uint32_t>(header_.offMeshConCount); }

  // As it is stored. `index` is below polygon_count().
  dtPoly record(uint32_t index) const { return *RecordAt<dtPoly>(polygons_, index); }
  // Each neighbour in the record of a polygon is 0, has DT_EXT_LINK or is at most polygon_count().
  // It reuses the memory of `polygon`.
  absl::Status ReadPolygon(uint32_t index, Polygon& polygon) const;
  absl::StatusOr<Link> ReadLink(uint32_t index) const;

 private:
  DetourTile() = default;

  absl::Status ReadDetail(uint32_t index, Polygon& polygon) const;

  dtMeshHeader header_{};
  std::string_view vertices_;
  std::string_view polygons_;
  std::string_view details_;
  std::string_view detail_vertices_;
  std::string_view detail_triangles_;
  std::string_view links_;
};

}  // namespace waypost::formats
