#include "server/formats/navmesh/mmo_tiles.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "common/status_macros.h"
#include "server/formats/navmesh/mmo_terrain.h"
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
  std::pair<int, int> place() const { return {tile.header().y, tile.header().x}; }

  const GraphFile* file;
  DetourTile tile;
  std::optional<uint32_t> map;
};

// Nothing in a tile tells its map, and two maps may count their tiles from one place. But a tile's
// file is named for its map and then its place, as "0302935.mmtile" or "0030_29_35.mmtile".
std::optional<uint32_t> MapNumberOf(std::string_view name) {
  name = BaseName(name);
  std::string digits(name.substr(0, name.find(".mmtile")));
  std::erase(digits, '_');
  if (digits.size() < 7 || digits.size() > 8 || !std::ranges::all_of(digits, IsDigit))
    return std::nullopt;
  return ToNumber<uint32_t>(digits.substr(0, digits.size() - 4));
}

std::optional<uint32_t> NumberOfMmap(const GraphFile& file) {
  const std::string_view name = BaseName(file.name);
  return ToNumber<uint32_t>(name.substr(0, name.find('.')));
}

// A TrinityCore child map has only the tiles that differ from its parent's, and falls back on
// those. Gives the number of the map that the tiles now make.
absl::StatusOr<std::optional<uint32_t>> DropReplacedTiles(const Upload& upload,
                                                          std::vector<TileFile>& tiles) {
  std::map<std::optional<uint32_t>, size_t> counts;
  for (const TileFile& each : tiles) ++counts[each.map];
  std::vector<std::optional<uint32_t>> listed;
  for (const GraphFile* file : upload.companions) {
    if (IsMmoMap(file->bytes)) listed.push_back(NumberOfMmap(*file));
  }
  const std::optional<uint32_t> named = NumberOfMmap(upload.file);
  const bool has_parent =
      upload.options.flavour() == v1::TILE_FLAVOUR_TRINITYCORE && counts.size() == 2 &&
      !counts.contains(std::nullopt) && counts.contains(named) &&
      (listed.empty() || (listed.front() != named && counts.contains(listed.front())));
  if (!has_parent && listed.empty()) return tiles.front().map;
  if (!has_parent) {
    return Invalid("two .mmap files do not make one graph, unless they are of a TrinityCore child ",
                   "map and its parent, each with its tiles");
  }
  auto parent = counts.begin();
  auto child = std::next(parent);
  // Nothing in the files says which is the child, unless only its .mmap comes.
  if (listed.empty() ? parent->first == named : parent->second < child->second)
    std::swap(parent, child);
  std::set<std::pair<int, int>> own;
  for (const TileFile& each : tiles) {
    if (each.map == child->first) own.insert(each.place());
  }
  const size_t replaced = std::erase_if(tiles, [&](const TileFile& each) {
    return each.map == parent->first && own.contains(each.place());
  });
  upload.Warn("map ", *child->first, " is taken as a child of map ", *parent->first,
              ", and replaces ", replaced, " of its tiles");
  return child->first;
}

// They come sorted, so that the ids of polygons do not depend on the order of the files.
absl::StatusOr<std::vector<TileFile>> ReadTiles(const Upload& upload, const dtNavMeshParams& map) {
  std::vector<TileFile> tiles;
  for (const GraphFile* file : upload.companions) {
    if (IsMmoMap(file->bytes)) continue;
    ASSIGN_OR_RETURN(const DetourTile tile, InFile(*file, ReadTile(file->bytes, map)));
    tiles.push_back({file, tile, MapNumberOf(file->name)});
  }
  std::ranges::stable_sort(tiles, {}, [](const TileFile& each) {
    return std::pair(each.place(), each.tile.header().layer);
  });
  return tiles;
}

absl::StatusOr<Graph> ReadTilesOf(const dtNavMeshParams& map, const Upload& upload,
                                  const v1::FileOptions& options) {
  ASSIGN_OR_RETURN(std::vector<TileFile> tiles, ReadTiles(upload, map));
  std::optional<uint32_t> map_number;
  if (!tiles.empty()) {
    ASSIGN_OR_RETURN(map_number, InFile(upload.file, DropReplacedTiles(upload, tiles)));
  }
  if (tiles.empty() || tiles.size() > kMaxTiles) {
    return InFile(upload.file,
                  Invalid("the .mmap comes with ", tiles.size(),
                          " tiles; upload it with the .mmtile files of its map, 1 to ", kMaxTiles));
  }
  AreasWithFlags used;
  MeshBuilder::Sizes sizes;
  for (const TileFile& each : tiles) {
    AddSizes(each.tile, sizes);
    for (uint32_t i = 0; i < each.tile.polygon_count(); ++i) {
      const dtPoly polygon = each.tile.record(i);
      used.insert({polygon.getArea(), polygon.flags});
    }
  }
  ASSIGN_OR_RETURN(const MmoTerrains terrains,
                   InFile(upload.file, FindMmoTerrains(options.flavour(), used)));
  TileStitcher stitcher(UpAxis::kZ, std::bind_front(Interpret, terrains), upload.limits);
  for (const MmoTerrain& terrain : terrains) {
    RETURN_IF_ERROR(stitcher.AddAreaType({terrain.area, terrain.name}));
  }
  stitcher.Reserve(sizes);
  for (const TileFile& each : tiles) RETURN_IF_ERROR(InFile(*each.file, stitcher.Add(each.tile)));
  std::optional<TileSource> source = SourceOfTiles(TileSource::Kind::kMmoTiles, map, options);
  if (source) source->map_number = map_number;
  return InFile(upload.file, std::move(stitcher).Finish(options, std::move(source)));
}

}  // namespace

bool IsMmoTile(std::string_view bytes) {
  return bytes.starts_with(kSignature) && (RecordAt<int>(bytes, 1) == DT_NAVMESH_VERSION ||
                                           HasAt(bytes, sizeof(TileHeader), kTileSignature));
}

bool IsMmoMap(std::string_view bytes) {
  if (bytes.starts_with(kSignature))
    return RecordAt<int>(bytes, 1).has_value() && !IsMmoTile(bytes);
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
