#include "server/formats/navmesh/baking/tile_baker.h"

#include <recastnavigation/DetourAlloc.h>
#include <recastnavigation/DetourNavMesh.h>
#include <recastnavigation/DetourNavMeshBuilder.h>
#include <recastnavigation/Recast.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "absl/strings/str_cat.h"

namespace waypost::formats {
namespace {

template <typename T>
std::unique_ptr<T, void (*)(T*)> Own(T* object, void (*release)(T*)) {
  return {object, release};
}

rcConfig ConfigOf(const BakeLayout& layout, const BakeLayout::Tile& tile) {
  rcConfig config = layout.config;
  for (const auto& [axis, place] : {std::pair{0, tile.column}, {2, tile.row}}) {
    const double first = place * config.tileSize - config.borderSize;
    const double origin = layout.config.bmin[axis];
    config.bmin[axis] = static_cast<float>(origin + first * config.cs);
    config.bmax[axis] = static_cast<float>(origin + (first + config.width) * config.cs);
  }
  return config;
}

// Finds the room above each floor, less the agent's radius.
bool Voxelize(rcContext& context, const rcConfig& config, const Level& level,
              const BakeLayout::Tile& tile, rcCompactHeightfield& room) {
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
  const std::vector<unsigned char> areas(static_cast<size_t>(mesh.npolys), 0);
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

absl::StatusOr<std::string> BakeTile(const Level& level, const BakeLayout& layout,
                                     const BakeLayout::Tile& tile) {
  rcContext context(/*state=*/false);
  const rcConfig config = ConfigOf(layout, tile);
  const auto room = Own(rcAllocCompactHeightfield(), rcFreeCompactHeightfield);
  const auto mesh = Own(rcAllocPolyMesh(), rcFreePolyMesh);
  const auto detail = Own(rcAllocPolyMeshDetail(), rcFreePolyMeshDetail);
  if (Voxelize(context, config, level, tile, *room) && Outline(context, config, *room, *mesh) &&
      rcBuildPolyMeshDetail(&context, *mesh, *room, config.detailSampleDist,
                            config.detailSampleMaxError, *detail)) {
    std::string bytes = Pack(layout.settings, tile, *mesh, *detail);
    if (!bytes.empty() || mesh->npolys == 0) return bytes;
  }
  return absl::ResourceExhaustedError(
      "it is too intricate for Recast; lower tile_size or raise voxel_size");
}

}  // namespace waypost::formats
