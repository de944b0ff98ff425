#include "tests/support/navmesh/baked_tiles.h"

#include <recastnavigation/DetourAlloc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <limits>
#include <utility>

#include "absl/strings/str_format.h"
#include "common/status_macros.h"
#include "server/formats/navmesh/baking/obj_parser.h"
#include "server/formats/navmesh/baking/tile_baker.h"
#include "server/formats/navmesh/records.h"

namespace waypost::testing {
namespace {

using formats::RecordAt;
using Vertex = std::array<float, 3>;

template <typename... Records>
std::string BytesOf(const Records&... records) {
  return (std::string(reinterpret_cast<const char*>(&records), sizeof(records)) + ...);
}

int SizeOf(const std::string& bytes) { return static_cast<int>(bytes.size()); }

size_t PolygonOffset(const dtMeshHeader& header, int index) {
  return sizeof(header) + static_cast<size_t>(header.vertCount) * sizeof(Vertex) +
         static_cast<size_t>(index) * sizeof(dtPoly);
}

// Detour overwrites the references as it loads a tile, so only their room matters.
std::string ResizeReferences(std::string tile, size_t from, size_t to) {
  const dtMeshHeader header = *RecordAt<dtMeshHeader>(tile);
  const auto count = static_cast<size_t>(header.maxLinkCount);
  tile.replace(PolygonOffset(header, header.polyCount), count * from, count * to, '\0');
  return tile;
}

std::string Widened(const std::string& tile) { return ResizeReferences(tile, 12, 16); }

void ChangePolygons(std::string& tile,
                    const std::function<void(dtPoly&, const Point& centre)>& change) {
  const dtMeshHeader header = *RecordAt<dtMeshHeader>(tile);
  const std::string_view bytes = tile;
  for (int i = 0; i < header.polyCount; ++i) {
    dtPoly polygon = *RecordAt<dtPoly>(bytes.substr(PolygonOffset(header, i)));
    Point centre;
    for (int k = 0; k < polygon.vertCount; ++k) {
      const auto [x, y, z] = *RecordAt<Vertex>(bytes.substr(sizeof(header)), polygon.verts[k]);
      const double count = polygon.vertCount;
      centre = {centre.x + x / count, centre.y + y / count, centre.z + z / count};
    }
    change(polygon, centre);
    std::memcpy(&tile[PolygonOffset(header, i)], &polygon, sizeof(polygon));
  }
}

std::string Repainted(std::string tile, v1::TileFlavour flavour, const TerrainAt& terrain) {
  using Marks = std::array<std::pair<uint16_t, uint8_t>, 3>;  // Flags and area, by Terrain.
  Marks marks{{{1, 1}, {8, 8}, {2, 2}}};
  if (flavour == v1::TILE_FLAVOUR_VMANGOS) marks = {{{1, 1}, {8, 6}, {2, 7}}};
  if (flavour == v1::TILE_FLAVOUR_TRINITYCORE || flavour == v1::TILE_FLAVOUR_CMANGOS)
    marks = {{{1, 11}, {4, 9}, {8, 8}}};
  ChangePolygons(tile, [&](dtPoly& polygon, const Point& centre) {
    const Terrain kind = terrain ? terrain(InGameAxes(centre)) : Terrain::kGround;
    polygon.flags = marks[static_cast<size_t>(kind)].first;
    polygon.setArea(marks[static_cast<size_t>(kind)].second);
  });
  return tile;
}

}  // namespace

TileSet SetOfTiles(std::vector<std::string> tiles, std::span<const float, 3> origin, float width) {
  TileSet set{{{origin[0], origin[1], origin[2]}, width, width, 0, 0}, std::move(tiles)};
  set.params.maxTiles = static_cast<int>(std::bit_ceil(set.tiles.size()));
  // A 32-bit reference has 22 bits for the tile and the polygon.
  set.params.maxPolys = (1 << 22) / set.params.maxTiles;
  return set;
}

absl::StatusOr<TileSet> BakeLevel(std::string_view obj, const formats::BakeSettings& settings) {
  ASSIGN_OR_RETURN(const formats::Level level, formats::ParseObj(obj, UpAxis::kY, {}));
  ASSIGN_OR_RETURN(const formats::BakeLayout plan, formats::LayOutBake(level, settings, {}));
  std::vector<std::string> tiles;
  for (const formats::BakeLayout::Tile& place : plan.tiles) {
    ASSIGN_OR_RETURN(std::string tile, formats::BakeTile(level, plan, place));
    if (!tile.empty()) tiles.push_back(std::move(tile));
  }
  return SetOfTiles(std::move(tiles), plan.config.bmin,
                    static_cast<float>(plan.config.tileSize) * plan.config.cs);
}

std::string TileOfMmoFile(std::string_view bytes) {
  return ResizeReferences(std::string(bytes.substr(20)), 16, 12);
}

void PaintAreas(TileSet& set, const std::function<uint8_t(const Point&)>& area_at) {
  for (std::string& tile : set.tiles) {
    ChangePolygons(tile, [&](dtPoly& polygon, const Point& at) { polygon.setArea(area_at(at)); });
  }
}

TileSet SplitDetourSet(std::string_view bytes) {
  TileSet set{*RecordAt<dtNavMeshParams>(bytes.substr(12)), {}};
  bytes.remove_prefix(40);
  const bool wide = !formats::HasAt(bytes, 8, "VAND");
  const size_t prefix = wide ? 16 : 8;
  while (!bytes.empty()) {
    const std::string tile(bytes.substr(prefix, *RecordAt<uint32_t>(bytes, wide ? 2 : 1)));
    set.tiles.push_back(wide ? ResizeReferences(tile, 16, 12) : tile);
    bytes.remove_prefix(prefix + tile.size());
  }
  return set;
}

std::shared_ptr<dtNavMesh> LoadInDetour(const TileSet& set) {
  std::shared_ptr<dtNavMesh> mesh(dtAllocNavMesh(), dtFreeNavMesh);
  if (dtStatusFailed(mesh->init(&set.params))) return nullptr;
  for (const std::string& tile : set.tiles) {
    auto* copy = static_cast<unsigned char*>(dtAlloc(tile.size(), DT_ALLOC_PERM));
    std::memcpy(copy, tile.data(), tile.size());
    if (dtStatusFailed(mesh->addTile(copy, SizeOf(tile), DT_TILE_FREE_DATA, 0, nullptr))) {
      dtFree(copy);
      return nullptr;
    }
  }
  return mesh;
}

std::string WriteDetourSet(const TileSet& set, References references) {
  std::string bytes = "TESM" + BytesOf(1, static_cast<int>(set.tiles.size()), set.params);
  for (uint32_t i = 0; i < set.tiles.size(); ++i) {
    if (references == References::k64Bit) {
      const std::string tile = Widened(set.tiles[i]);
      bytes += BytesOf(uint64_t{1} << 48 | uint64_t{i} << 20, SizeOf(tile), 0) + tile;
    } else {
      const uint32_t reference = 1U << 22 | i * static_cast<uint32_t>(set.params.maxPolys);
      bytes += BytesOf(reference, SizeOf(set.tiles[i])) + set.tiles[i];
    }
  }
  return bytes;
}

std::vector<GraphFile> WriteMmoFiles(const TileSet& set, v1::TileFlavour flavour,
                                     const TerrainAt& terrain) {
  const bool trinity = flavour == v1::TILE_FLAVOUR_TRINITYCORE;
  const bool azeroth = flavour == v1::TILE_FLAVOUR_AZEROTHCORE;
  const int version = trinity ? 16 : azeroth ? 19 : 7;
  dtNavMeshParams params = set.params;
  params.maxPolys = std::numeric_limits<int>::min();
  std::vector<GraphFile> files{
      {"000.mmap", trinity ? "PAMM" + BytesOf(version, params, 0) : BytesOf(params)}};
  for (const std::string& baked : set.tiles) {
    const dtMeshHeader header = *RecordAt<dtMeshHeader>(baked);
    const std::string tile = Widened(Repainted(baked, flavour, terrain));
    files.push_back({absl::StrFormat("000%02d%02d.mmtile", header.y, header.x),
                     "PAMM" + BytesOf(DT_NAVMESH_VERSION, version, SizeOf(tile), 1) +
                         std::string(azeroth ? 36 : 0, '\0') + tile});
  }
  return files;
}

}  // namespace waypost::testing
