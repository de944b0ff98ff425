#include "server/formats/navmesh/mmo_tiles.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/navmesh/records.h"
#include "server/formats/navmesh/tile_stitcher.h"
#include "server/formats/navmesh/tile_updates.h"
#include "server/formats/text.h"

namespace waypost::formats {
namespace {

constexpr std::string_view kSignature = "PAMM";
constexpr size_t kMaxTiles = size_t{64} * 64;

// TrinityCore's newer .mmap. The links that follow it are in the tiles too.
struct MapHeader {
  uint32_t signature;
  uint32_t version;
  dtNavMeshParams params;
  uint32_t link_count;
};
constexpr uint64_t kMapLinkBytes = 44;

struct TileHeader {
  uint32_t signature;
  uint32_t detour_version;
  uint32_t version;
  uint32_t size;
  uint32_t uses_liquids;
};
// Recent AzerothCore adds the settings of the bake.
constexpr std::array<size_t, 2> kTileHeaderSizes{sizeof(TileHeader), 56};
static_assert(sizeof(MapHeader) == 40 && sizeof(TileHeader) == 20);

struct Terrain {
  uint16_t flag;
  uint8_t area;
  const char* name;
  Abilities needs;
};
// Ground comes first. Of several flags the earliest counts, as a server's filter asks for any one.
using Terrains = std::span<const Terrain>;
constexpr std::array<Terrain, 4> kNewerTerrains{{{1, 11, "ground", 0},
                                                 {2, 10, "steep ground", 0},
                                                 {4, 9, "water", kSwim},
                                                 {8, 8, "magma or slime", kSwim}}};
// Only CMaNGOS has the last.
constexpr std::array<Terrain, 5> kOlderTerrains{{{1, 1, "ground", 0},
                                                 {8, 8, "water", kSwim},
                                                 {2, 2, "magma", kSwim},
                                                 {4, 4, "slime", kSwim},
                                                 {16, 16, "steep ground", 0}}};

absl::StatusOr<Terrains> TerrainsOf(v1::TileFlavour flavour) {
  switch (flavour) {
    case v1::TILE_FLAVOUR_TRINITYCORE:
    case v1::TILE_FLAVOUR_CMANGOS:
      return Terrains(kNewerTerrains);
    case v1::TILE_FLAVOUR_AZEROTHCORE:
      return Terrains(kOlderTerrains).first(4);
    case v1::TILE_FLAVOUR_CMANGOS_OLD:
      return Terrains(kOlderTerrains);
    default:
      return Invalid(
          "the files do not say what their flags mean; set file_options.flavour to ",
          "the project that wrote them: TrinityCore, AzerothCore, CMaNGOS or old CMaNGOS");
  }
}

PolygonTraits Interpret(Terrains terrains, uint16_t flags, uint8_t area) {
  for (const Terrain& terrain : terrains) {
    if ((flags & terrain.flag) != 0) return {.area = area, .needs = terrain.needs};
  }
  return {.area = area, .blocked = true};
}

// The limit on polygons is not looked at: the projects write 1 << 31 there.
bool IsPlausible(const dtNavMeshParams& params) {
  constexpr int kMostTiles = 1 << 22;
  return params.tileWidth > 0 && params.tileWidth == params.tileHeight && params.maxTiles >= 0 &&
         params.maxTiles <= kMostTiles;
}

absl::StatusOr<dtNavMeshParams> ReadMap(std::string_view bytes) {
  if (!bytes.starts_with(kSignature)) return *RecordAt<dtNavMeshParams>(bytes);
  const std::optional<MapHeader> header = RecordAt<MapHeader>(bytes);
  if (header && IsPlausible(header->params) &&
      bytes.size() == sizeof(MapHeader) + header->link_count * kMapLinkBytes) {
    return header->params;
  }
  return Invalid("the .mmap is cut short or damaged; copy it again");
}

absl::StatusOr<DetourTile> ReadTile(std::string_view bytes, const dtNavMeshParams& map) {
  const auto* start = std::ranges::find_if(
      kTileHeaderSizes, [bytes](size_t size) { return HasAt(bytes, size, kTileSignature); });
  if (start == kTileHeaderSizes.end()) {
    return Invalid("no Detour tile follows the header of the .mmtile; copy it again");
  }
  const uint32_t size = RecordAt<TileHeader>(bytes)->size;
  if (size != bytes.size() - *start) {
    return Invalid("the header promises a tile of ", size, " bytes but ", bytes.size() - *start,
                   " follow; copy the file again");
  }
  ASSIGN_OR_RETURN(const DetourTile tile, DetourTile::Parse(bytes.substr(*start)));
  // Each map counts its columns and rows from an origin of its own.
  const dtMeshHeader& header = tile.header();
  for (const auto& [axis, place] : {std::pair{0, header.x}, {2, header.y}}) {
    const double centre = (double{header.bmin[axis]} + header.bmax[axis]) / 2;
    if (!(std::abs((centre - map.orig[axis]) / map.tileWidth - place) < 1)) {
      return Invalid("the tile is not where the .mmap puts column ", header.x, ", row ", header.y,
                     ", so it is of another map; upload the files of one map");
    }
  }
  return tile;
}

struct TileFile {
  const GraphFile* file;
  DetourTile tile;
};

// They come sorted, so that the ids of polygons do not depend on the order of the files.
absl::StatusOr<std::vector<TileFile>> ReadTiles(const Upload& upload, const dtNavMeshParams& map) {
  if (upload.companions.empty() || upload.companions.size() > kMaxTiles) {
    return InFile(upload.file,
                  Invalid("the .mmap comes with ", upload.companions.size(),
                          " tiles; upload it with the .mmtile files of its map, 1 to ", kMaxTiles));
  }
  std::vector<TileFile> tiles;
  for (const GraphFile* file : upload.companions) {
    ASSIGN_OR_RETURN(const DetourTile tile, InFile(*file, ReadTile(file->bytes, map)));
    tiles.push_back({file, tile});
  }
  std::ranges::stable_sort(tiles, {}, [](const TileFile& each) {
    return std::tuple(each.tile.header().y, each.tile.header().x, each.tile.header().layer);
  });
  return tiles;
}

// The wrong flavour would silently take water for magma.
absl::Status CheckFlavour(Terrains terrains, const AreaSet& areas) {
  const bool newer = terrains.data() == kNewerTerrains.data();
  const uint8_t other_ground = (newer ? kOlderTerrains.front() : kNewerTerrains.front()).area;
  if (areas[terrains.front().area] || !areas[other_ground]) return absl::OkStatus();
  return Invalid("the tiles give ground area ", other_ground, ", unlike those of the flavour ",
                 "named; set file_options.flavour to ",
                 newer ? "AzerothCore or old CMaNGOS" : "TrinityCore or CMaNGOS");
}

// Nothing in a tile tells its map, and two maps may count their tiles from one place. But a tile's
// file is named for its map and then its place, as "0302935.mmtile" or "0030_29_35.mmtile".
std::optional<uint32_t> MapNumberOf(std::string_view name) {
  name.remove_prefix(name.find_last_of("/\\") + 1);
  std::string digits(name.substr(0, name.find(".mmtile")));
  std::erase(digits, '_');
  if (digits.size() < 7 || digits.size() > 8 || !std::ranges::all_of(digits, IsDigit))
    return std::nullopt;
  return ToNumber<uint32_t>(digits.substr(0, digits.size() - 4));
}

absl::StatusOr<Graph> ReadTilesOf(const dtNavMeshParams& map, const Upload& upload,
                                  const v1::FileOptions& options) {
  ASSIGN_OR_RETURN(const std::vector<TileFile> tiles, ReadTiles(upload, map));
  ASSIGN_OR_RETURN(const Terrains terrains, InFile(upload.file, TerrainsOf(options.flavour())));
  AreaSet areas;
  const auto legend = [terrains, &areas](uint16_t flags, uint8_t area) {
    areas[area] = true;
    return Interpret(terrains, flags, area);
  };
  TileStitcher stitcher(UpAxis::kZ, legend, upload.limits);
  for (const Terrain& terrain : terrains) {
    RETURN_IF_ERROR(stitcher.AddAreaType({terrain.area, terrain.name}));
  }
  MeshBuilder::Sizes sizes;
  for (const TileFile& each : tiles) AddSizes(each.tile, sizes);
  stitcher.Reserve(sizes);
  for (const auto& [file, tile] : tiles) RETURN_IF_ERROR(InFile(*file, stitcher.Add(tile)));
  RETURN_IF_ERROR(InFile(upload.file, CheckFlavour(terrains, areas)));
  std::optional<TileSource> source = SourceOfTiles(TileSource::Kind::kMmoTiles, map, options);
  if (source) source->map_number = MapNumberOf(tiles.front().file->name);
  return InFile(upload.file, std::move(stitcher).Finish(options, std::move(source)));
}

}  // namespace

bool IsMmoTile(std::string_view bytes) {
  return bytes.starts_with(kSignature) && RecordAt<int>(bytes, 1) == DT_NAVMESH_VERSION;
}

bool IsMmoMap(std::string_view bytes) {
  if (bytes.starts_with(kSignature)) return !IsMmoTile(bytes);
  return bytes.size() == sizeof(dtNavMeshParams) && IsPlausible(*RecordAt<dtNavMeshParams>(bytes));
}

absl::StatusOr<Graph> ReadMmoTiles(const Upload& upload) {
  ASSIGN_OR_RETURN(const dtNavMeshParams map, InFile(upload.file, ReadMap(upload.file.bytes)));
  return ReadTilesOf(map, upload, upload.options);
}

absl::StatusOr<GraphUpdate> ReadMmoUpdate(const Upload& upload, const Navmesh& navmesh) {
  const TileSource& old = *navmesh.tile_source();
  v1::FileOptions options;
  if (old.kind != TileSource::Kind::kMmoTiles || !options.ParseFromString(old.options)) {
    return InFile(upload.file,
                  Invalid("the tiles are of another map: the navmesh did not come from ",
                          "an MMO server's files"));
  }
  const v1::TileFlavour flavour = options.flavour();
  options.MergeFrom(upload.options);
  if (options.flavour() != flavour) {
    return Invalid("file_options: flavour is not that of the navmesh's tiles; leave it out");
  }
  dtNavMeshParams map{{static_cast<float>(old.origin.y), 0, static_cast<float>(old.origin.x)},
                      static_cast<float>(old.size.y),
                      static_cast<float>(old.size.x),
                      0,
                      0};
  if (IsMmoMap(upload.file.bytes)) {
    ASSIGN_OR_RETURN(map, InFile(upload.file, ReadMap(upload.file.bytes)));
  }
  ASSIGN_OR_RETURN(GraphUpdate update, UpdateOf(ReadTilesOf(map, upload, options)));
  // One file of another map is enough for the update to be refused.
  update.tiles.source.map_number = old.map_number;
  std::vector<const GraphFile*> files(upload.companions.begin(), upload.companions.end());
  files.push_back(&upload.file);
  for (const GraphFile* file : files) {
    const std::optional<uint32_t> number =
        IsMmoTile(file->bytes) ? MapNumberOf(file->name) : std::nullopt;
    if (number && number != old.map_number) update.tiles.source.map_number = number;
  }
  return update;
}

}  // namespace waypost::formats
