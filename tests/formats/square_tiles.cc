#include "tests/formats/square_tiles.h"

#include <gtest/gtest.h>
#include <recastnavigation/DetourAlloc.h>
#include <recastnavigation/DetourNavMeshBuilder.h>

#include <array>
#include <string>

namespace waypost::testing {
namespace {

std::string TileOf(const SquareTile& s) {
  const std::array<uint16_t, 12> vertices{s.min_x, s.height, s.min_z, s.min_x, s.height, s.max_z,
                                          s.max_x, s.height, s.max_z, s.max_x, s.height, s.min_z};
  // The corners, then the border that each side is on.
  const std::array<uint16_t, 8> polygon{0, 1, 2, 3, 0x8000, 0x8001, 0x8002, 0x8003};
  dtNavMeshCreateParams params{};
  params.verts = vertices.data();
  params.vertCount = 4;
  params.polys = polygon.data();
  params.polyFlags = &s.flags;
  params.polyAreas = &s.area;
  params.polyCount = 1;
  params.nvp = 4;
  params.tileX = s.column;
  params.tileY = s.row;
  params.tileLayer = s.layer;
  params.bmin[0] = 10 * static_cast<float>(s.column);
  params.bmin[2] = 10 * static_cast<float>(s.row);
  params.bmax[0] = params.bmin[0] + 10;
  params.bmax[1] = 100;
  params.bmax[2] = params.bmin[2] + 10;
  params.walkableClimb = params.cs = params.ch = 1;

  const SquareLink link = s.link.value_or(SquareLink());
  std::vector<float> ends;
  for (const Point& end : {link.from, link.to}) {
    for (const double value : {end.x, end.y, end.z}) ends.push_back(static_cast<float>(value));
  }
  const float radius = 0.5;
  const uint8_t area = 5;
  const uint8_t direction = link.two_way ? 1 : 0;
  params.offMeshConVerts = ends.data();
  params.offMeshConRad = &radius;
  params.offMeshConFlags = &link.flags;
  params.offMeshConAreas = &area;
  params.offMeshConDir = &direction;
  params.offMeshConCount = s.link ? 1 : 0;

  unsigned char* data = nullptr;
  int size = 0;
  EXPECT_TRUE(dtCreateNavMeshData(&params, &data, &size));
  std::string bytes(data, data + size);
  dtFree(data);
  return bytes;
}

}  // namespace

TileSet SquareTiles(const std::vector<SquareTile>& squares) {
  TileSet set{{{0, 0, 0}, 10, 10, 4096, 1024}, {}};
  for (const SquareTile& square : squares) set.tiles.push_back(TileOf(square));
  return set;
}

}  // namespace waypost::testing
