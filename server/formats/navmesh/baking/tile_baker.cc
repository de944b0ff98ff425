#include "server/formats/navmesh/baking/tile_baker.h"

#include <recastnavigation/DetourAlloc.h>
#include <recastnavigation/DetourNavMesh.h>
#include <recastnavigation/DetourNavMeshBuilder.h>
#include <recastnavigation/Recast.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "absl/strings/str_cat.h"
#include "common/status_macros.h"

namespace waypost::formats {
namespace {

template <typename T>
std::unique_ptr<T, void (*)(T*)> Own(T* object, void (*release)(T*)) {
  return {object, release};
}

absl::Status TooIntricate() {
  return absl::ResourceExhaustedError(
      "it is too intricate for Recast; lower tile_size or raise voxel_size");
}

rcConfig ConfigOf(const BakeLayout& layout, const BakeLayout::Tile& tile) {
  rcConfig config = layout.config;
  const auto [min, max] = BoundsWithBorder(layout, tile);
  config.bmin[0] = static_cast<float>(min.y);
  config.bmin[2] = static_cast<float>(min.x);
  config.bmax[0] = static_cast<float>(max.y);
  config.bmax[2] = static_cast<float>(max.x);
  return config;
}

// Numbers the areas of one tile for Recast. Where floors meet in one voxel, the higher code wins.
class AreaCodes {
 public:
  unsigned char CodeOf(uint8_t area) {
    const auto place = static_cast<size_t>(std::ranges::find(areas_, area) - areas_.begin());
    if (place == areas_.size()) areas_.push_back(area);
    return static_cast<unsigned char>(std::min<size_t>(place + 1, RC_WALKABLE_AREA));
  }
  bool too_many() const { return areas_.size() > RC_WALKABLE_AREA; }
  const std::vector<uint8_t>& areas() const { return areas_; }

 private:
  std::vector<uint8_t> areas_{0};
};

void MarkVolume(const AreaVolume& volume, AreaCodes& codes, rcCompactHeightfield& room) {
  const Box bounds = volume.solid.Bounds(UpAxis::kY);
  const auto column = [&](double at, int axis, int count) {
    return static_cast<int>(std::clamp((at - room.bmin[axis]) / room.cs, -1.0, 1.0 * count) + 1) -
           1;
  };
  for (int z = std::max(column(bounds.min.z, 2, room.height), 0);
       z <= std::min(column(bounds.max.z, 2, room.height), room.height - 1); ++z) {
    for (int x = std::max(column(bounds.min.x, 0, room.width), 0);
         x <= std::min(column(bounds.max.x, 0, room.width), room.width - 1); ++x) {
      const rcCompactCell cell = room.cells[x + z * room.width];
      for (uint32_t i = cell.index; i < uint32_t{cell.index} + cell.count; ++i) {
        const Spot floor{{room.bmin[2] + (z + 0.5) * room.cs, room.bmin[0] + (x + 0.5) * room.cs},
                         room.bmin[1] + 1.0 * room.spans[i].y * room.ch};
        // The top of a voxel is up to its height above the ground in it.
        if (room.areas[i] != RC_NULL_AREA &&
            volume.solid.Holds(floor, 1.01 * room.ch, volume.up_axis)) {
          room.areas[i] = codes.CodeOf(volume.area);
        }
      }
    }
  }
}

// Finds the room above each floor, less the agent's radius.
bool Voxelize(rcContext& context, const rcConfig& config, const Level& level,
              const BakeLayout::Tile& tile, AreaCodes& codes, rcCompactHeightfield& room) {
  // rcCompactCell has 24 bits for the index of a span.
  constexpr int kMaxSpans = 1 << 24;
  const auto solid = Own(rcAllocHeightfield(), rcFreeHeightField);
  if (!rcCreateHeightfield(&context, *solid, config.width, config.height, config.bmin, config.bmax,
                           config.cs, config.ch)) {
    return false;
  }
  for (const uint32_t triangle : tile.triangles) {
    std::array<float, 9> xyz{};
    float* next = xyz.data();
    for (const int corner : level.triangles[triangle]) {
      next = std::ranges::copy(level.vertices[static_cast<size_t>(corner)], next).out;
    }
    constexpr std::array kCorners{0, 1, 2};
    unsigned char area = RC_NULL_AREA;
    rcMarkWalkableTriangles(&context, config.walkableSlopeAngle, xyz.data(), 3, kCorners.data(), 1,
                            &area);
    if (area != RC_NULL_AREA) area = codes.CodeOf(level.area(triangle));
    if (!rcRasterizeTriangles(&context, xyz.data(), &area, 1, *solid, config.walkableClimb)) {
      return false;
    }
  }
  rcFilterLowHangingWalkableObstacles(&context, config.walkableClimb, *solid);
  rcFilterLedgeSpans(&context, config.walkableHeight, config.walkableClimb, *solid);
  rcFilterWalkableLowHeightSpans(&context, config.walkableHeight, *solid);
  return rcGetHeightFieldSpanCount(&context, *solid) < kMaxSpans &&
         rcBuildCompactHeightfield(&context, config.walkableHeight, config.walkableClimb, *solid,
                                   room) &&
         rcErodeWalkableArea(&context, config.walkableRadius, room);
}

bool Outline(rcContext& context, const rcConfig& config, rcCompactHeightfield& room,
             rcPolyMesh& mesh) {
  const auto contours = Own(rcAllocContourSet(), rcFreeContourSet);
  return rcBuildDistanceField(&context, room) &&
         rcBuildRegions(&context, room, config.borderSize, config.minRegionArea,
                        config.mergeRegionArea) &&
         rcBuildContours(&context, room, config.maxSimplificationError, config.maxEdgeLen,
                         *contours) &&
         rcBuildPolyMesh(&context, *contours, config.maxVertsPerPoly, mesh) &&
         mesh.npolys < DT_EXT_LINK;
}

// Empty if Detour cannot hold the mesh.
std::string Pack(const BakeSettings& settings, const BakeLayout::Tile& tile, const rcPolyMesh& mesh,
                 const rcPolyMeshDetail& detail) {
  std::vector<unsigned char> areas(mesh.areas, mesh.areas + mesh.npolys);
  for (unsigned char& code : areas) code = static_cast<unsigned char>(std::max(code - 1, 0));
  const std::vector<uint16_t> flags(areas.size(), 1);
  dtNavMeshCreateParams params{};
  params.verts = mesh.verts;
  params.vertCount = mesh.nverts;
  params.polys = mesh.polys;
  params.polyFlags = flags.data();
  params.polyAreas = areas.data();
  params.polyCount = mesh.npolys;
  params.nvp = mesh.nvp;
  params.detailMeshes = detail.meshes;
  params.detailVerts = detail.verts;
  params.detailVertsCount = detail.nverts;
  params.detailTris = detail.tris;
  params.detailTriCount = detail.ntris;
  params.tileX = tile.column;
  params.tileY = tile.row;
  rcVcopy(params.bmin, mesh.bmin);
  rcVcopy(params.bmax, mesh.bmax);
  params.walkableHeight = static_cast<float>(settings.agent_height);
  params.walkableRadius = static_cast<float>(settings.agent_radius);
  params.walkableClimb = static_cast<float>(settings.agent_climb);
  params.cs = mesh.cs;
  params.ch = mesh.ch;
  params.buildBvTree = true;
  unsigned char* data = nullptr;
  int size = 0;
  if (!dtCreateNavMeshData(&params, &data, &size)) return "";
  const auto owner = Own<void>(data, dtFree);
  return {data, data + size};
}

}  // namespace

absl::StatusOr<std::vector<uint8_t>> VoxelizeTile(const Level& level, const BakeLayout& layout,
                                                  const BakeLayout::Tile& tile,
                                                  rcCompactHeightfield& room) {
  rcContext context(/*state=*/false);
  AreaCodes codes;
  if (!Voxelize(context, ConfigOf(layout, tile), level, tile, codes, room)) return TooIntricate();
  for (const AreaVolume& volume : layout.volumes) MarkVolume(volume, codes, room);
  if (codes.too_many()) {
    return absl::ResourceExhaustedError(
        "it has more than 62 areas besides 0; use fewer or lower tile_size");
  }
  return codes.areas();
}

absl::StatusOr<std::string> BakeTile(const Level& level, const BakeLayout& layout,
                                     const BakeLayout::Tile& tile, std::vector<uint8_t>* areas) {
  rcContext context(/*state=*/false);
  const rcConfig config = ConfigOf(layout, tile);
  const auto room = Own(rcAllocCompactHeightfield(), rcFreeCompactHeightfield);
  const auto mesh = Own(rcAllocPolyMesh(), rcFreePolyMesh);
  const auto detail = Own(rcAllocPolyMeshDetail(), rcFreePolyMeshDetail);
  ASSIGN_OR_RETURN(std::vector<uint8_t> found, VoxelizeTile(level, layout, tile, *room));
  if (areas != nullptr) *areas = std::move(found);
  if (Outline(context, config, *room, *mesh) &&
      rcBuildPolyMeshDetail(&context, *mesh, *room, config.detailSampleDist,
                            config.detailSampleMaxError, *detail)) {
    std::string bytes = Pack(layout.settings, tile, *mesh, *detail);
    if (!bytes.empty() || mesh->npolys == 0) return bytes;
  }
  return TooIntricate();
}

}  // namespace waypost::formats
