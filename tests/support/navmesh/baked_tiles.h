// Bakes a level into Detour tiles, and writes those as the files that other programs save.
#pragma once

#include <recastnavigation/DetourNavMesh.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/formats/graph_files.h"
#include "server/formats/navmesh/baking/level.h"

namespace waypost::testing {

// Tiles with 32-bit references, as Debian's Detour reads them.
struct TileSet {
  dtNavMeshParams params{};
  std::vector<std::string> tiles;
};

// With room for those tiles, and for as many polygons in each as a reference then allows.
TileSet SetOfTiles(std::vector<std::string> tiles, std::span<const float, 3> origin, float width);

// The tiles that an upload of the same OBJ, with y up, is made of. Polygons have area 0 and
// flags 1.
absl::StatusOr<TileSet> BakeLevel(std::string_view obj, const formats::BakeSettings& settings = {});

// Splits a sound Detour set, with references of either width.
TileSet SplitDetourSet(std::string_view bytes);

// The Detour tile in a sound .mmtile with a 20-byte header, with 32-bit references.
std::string TileOfMmoFile(std::string_view bytes);

// Gives each polygon the area that `area_at` names for its centre.
void PaintAreas(TileSet& set, const std::function<uint8_t(const Point&)>& area_at);

// Null if Detour refuses the tiles.
std::shared_ptr<dtNavMesh> LoadInDetour(const TileSet& set);

enum class References { k32Bit, k64Bit };
std::string WriteDetourSet(const TileSet& set, References references = References::k32Bit);

// Where an MMO server has a point of the level.
inline Point InGameAxes(const Point& point) { return {point.z, point.x, point.y}; }

enum class Terrain { kGround, kWater, kMagma };
using TerrainAt = std::function<Terrain(const Point& centre_in_game_axes)>;

// A .mmap and then each .mmtile, with the flavour's latest headers and its flags. Without `terrain`
// every polygon is ground.
std::vector<GraphFile> WriteMmoFiles(const TileSet& set, v1::TileFlavour flavour,
                                     const TerrainAt& terrain = {});

}  // namespace waypost::testing
