#include "server/formats/tiled/tile_lookup.h"

#include <utility>

#include "absl/strings/ascii.h"
#include "common/status_macros.h"
#include "server/formats/text.h"
#include "server/formats/tiled/tmj.h"
#include "server/formats/tiled/tmx.h"

namespace waypost::formats::tiled {
namespace {

std::string StemOf(std::string_view path) {
  const std::string_view name = BaseName(WithoutGz(path));
  return absl::AsciiStrToLower(std::string(name.substr(0, name.rfind('.'))));
}

absl::Status SameName(std::string_view name) {
  return Invalid("two tilesets are named like ", Quote(name),
                 "; rename one, or embed it in the map");
}

}  // namespace

absl::StatusOr<TileMap> ParseTiledFile(std::string_view text) {
  return Trim(text).starts_with('<') ? ParseTmx(text) : ParseTmj(text);
}

const TileLookup::Source* TileLookup::Add(const Tileset& tileset) {
  Source& source = *sources_.emplace_back(std::make_unique<Source>(Source{tileset, {}}));
  for (Tile& part : std::exchange(source.tileset.tiles, {})) {
    Tile& tile = source.tiles[part.id];
    tile.properties.insert(tile.properties.end(), part.properties.begin(), part.properties.end());
    if (!part.shapes.empty()) tile.shapes = std::move(part.shapes);
    if (part.size != Flat()) tile.size = part.size;
  }
  return &source;
}

absl::StatusOr<TileLookup> TileLookup::Create(const TileMap& map,
                                              std::span<const GraphFile* const> files) {
  TileLookup lookup;
  std::map<std::string, const Source*> sent;
  for (const GraphFile* file : files) {
    ASSIGN_OR_RETURN(const TileMap parsed, InFile(*file, ParseTiledFile(file->bytes)));
    if (parsed.tilesets.empty())
      return InFile(*file, Invalid("it is no tileset; save it again in Tiled"));
    if (!sent.emplace(StemOf(file->name), lookup.Add(parsed.tilesets.front())).second)
      return SameName(file->name);
  }
  std::map<const Source*, std::string_view> paths;
  for (const Tileset& tileset : map.tilesets) {
    Range& range = lookup.ranges_[tileset.first_id];
    if (tileset.source.empty()) {
      range.source = lookup.Add(tileset);
      continue;
    }
    range.file_name = BaseName(tileset.source);
    const auto file = sent.find(StemOf(Escaped(range.file_name)));
    if (file == sent.end()) continue;
    range.source = file->second;
    if (paths.emplace(range.source, tileset.source).first->second != tileset.source)
      return SameName(range.file_name);
  }
  return lookup;
}

TileLookup::Entry TileLookup::Find(uint32_t id) {
  id &= kTileIdBits;
  auto range = ranges_.upper_bound(id);
  if (range == ranges_.begin()) return {};
  auto& [first_id, place] = *--range;
  if (place.source == nullptr) {
    if (!std::exchange(place.missed, true)) missing_.insert(place.file_name);
    return {};
  }
  const auto tile = place.source->tiles.find(id - first_id);
  return {&place.source->tileset, tile == place.source->tiles.end() ? nullptr : &tile->second};
}

}  // namespace waypost::formats::tiled
