#include "tests/support/navmesh/generated_world.h"

#include <recastnavigation/DetourAlloc.h>
#include <recastnavigation/DetourNavMeshBuilder.h>
#include <recastnavigation/Recast.h>

#include <algorithm>
#include <array>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "server/formats/navmesh/baking/bake_layout.h"
#include "tests/support/navmesh/landscape.h"

// The server's baker knows no areas, whereas here their borders must be sides of polygons.

namespace waypost::testing {
namespace {

constexpr formats::BakeSettings kWorldSettings{
    .agent_radius = 0.5, .voxel_size = 0.5, .tile_size = 128};

template <typename T>
std::unique_ptr<T, void (*)(T*)> Owned(T* object, void (*release)(T*)) {
  return {object, release};
}

void RequireBaked(bool baked) {
  if (!baked) throw std::runtime_error("Recast could not bake a tile");
}

// Recast's area 0 is not walkable, so all are one higher there.
void FindRoom(rcContext& context, const rcConfig& config, const Landscape& landscape,
              const formats::BakeLayout::Tile& tile, rcCompactHeightfield& room) {
  const auto solid = Owned(rcAllocHeightfield(), rcFreeHeightField);
  RequireBaked(rcCreateHeightfield(&context, *solid, config.width, config.height, config.bmin,
                                   config.bmax, config.cs, config.ch));
  for (const uint32_t triangle : tile.triangles) {
    std::array<float, 9> xyz{};
    float* next = xyz.data();
    for (const int corner : landscape.level.triangles[triangle]) {
      next = std::ranges::copy(landscape.level.vertices[static_cast<size_t>(corner)], next).out;
    }
    auto area = static_cast<unsigned char>(landscape.areas[triangle] + 1);
    rcClearUnwalkableTriangles(&context, config.walkableSlopeAngle, xyz.data(), 3,
                               std::array{0, 1, 2}.data(), 1, &area);
    RequireBaked(
        rcRasterizeTriangles(&context, xyz.data(), &area, 1, *solid, config.walkableClimb));
  }
  rcFilterLowHangingWalkableObstacles(&context, config.walkableClimb, *solid);
  rcFilterLedgeSpans(&context, config.walkableHeight, config.walkableClimb, *solid);
  rcFilterWalkableLowHeightSpans(&context, config.walkableHeight, *solid);
  RequireBaked(rcBuildCompactHeightfield(&context, config.walkableHeight, config.walkableClimb,
                                         *solid, room) &&
               rcErodeWalkableArea(&context, config.walkableRadius, room));
}

std::string AsDetourTile(const formats::BakeLayout::Tile& tile, const rcPolyMesh& mesh,
                         const rcPolyMeshDetail& detail) {
  constexpr uint16_t kWalkFlag = 1;
  constexpr uint16_t kSwimFlag = 2;
  std::vector<unsigned char> areas(mesh.areas, mesh.areas + mesh.npolys);
  std::vector<uint16_t> flags;
  for (unsigned char& area : areas) flags.push_back(--area == kWater ? kSwimFlag : kWalkFlag);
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
  params.walkableHeight = static_cast<float>(kWorldSettings.agent_height);
  params.walkableRadius = static_cast<float>(kWorldSettings.agent_radius);
  params.walkableClimb = static_cast<float>(kWorldSettings.agent_climb);
  params.cs = mesh.cs;
  params.ch = mesh.ch;
  params.buildBvTree = true;
  unsigned char* data = nullptr;
  int size = 0;
  RequireBaked(dtCreateNavMeshData(&params, &data, &size));
  const auto owner = Owned<void>(data, dtFree);
  return {data, data + size};
}

std::string BakeWithAreas(const Landscape& landscape, rcConfig config,
                          const formats::BakeLayout::Tile& tile) {
  for (const auto& [axis, place] : {std::pair{0, tile.column}, {2, tile.row}}) {
    config.bmin[axis] +=
        static_cast<float>(place * config.tileSize - config.borderSize) * config.cs;
    config.bmax[axis] = config.bmin[axis] + static_cast<float>(config.width) * config.cs;
  }
  rcContext context(/*state=*/false);
  const auto room = Owned(rcAllocCompactHeightfield(), rcFreeCompactHeightfield);
  const auto contours = Owned(rcAllocContourSet(), rcFreeContourSet);
  const auto mesh = Owned(rcAllocPolyMesh(), rcFreePolyMesh);
  const auto detail = Owned(rcAllocPolyMeshDetail(), rcFreePolyMeshDetail);
  FindRoom(context, config, landscape, tile, *room);
  RequireBaked(rcBuildDistanceField(&context, *room) &&
               rcBuildRegions(&context, *room, config.borderSize, config.minRegionArea,
                              config.mergeRegionArea) &&
               rcBuildContours(&context, *room, config.maxSimplificationError, config.maxEdgeLen,
                               *contours) &&
               rcBuildPolyMesh(&context, *contours, config.maxVertsPerPoly, *mesh) &&
               rcBuildPolyMeshDetail(&context, *mesh, *room, config.detailSampleDist,
                                     4 * config.detailSampleMaxError, *detail));
  return AsDetourTile(tile, *mesh, *detail);
}

}  // namespace

TileSet GenerateWorld(uint64_t seed, int size) {
  const Landscape landscape = MakeLandscape(seed, size);
  const formats::BakeLayout plan = formats::LayOutBake(landscape.level, kWorldSettings, {}).value();
  std::vector<std::string> tiles;
  tiles.reserve(plan.tiles.size());
  for (const formats::BakeLayout::Tile& tile : plan.tiles) {
    tiles.push_back(BakeWithAreas(landscape, plan.config, tile));
  }
  return SetOfTiles(std::move(tiles), plan.config.bmin,
                    static_cast<float>(plan.config.tileSize) * plan.config.cs);
}

}  // namespace waypost::testing
