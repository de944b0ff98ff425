#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "server/formats/tiled/map_object.h"

namespace waypost::formats::tiled {

// What a tileset says of one tile. Old JSON may say it in two parts with one id.
struct Tile {
  // Takes an XML attribute or a JSON member.
  void Set(std::string_view key, std::string_view value);

  uint32_t id = 0;
  // Its class is among them.
  Properties properties;
  // From the top left of its picture.
  std::vector<MapObject> shapes;
  // In pixels, where it has a picture of its own.
  Flat size;
};

// One that a map holds or names, or that came as a file. Bad values are kept as MapObject's are.
struct Tileset {
  void Set(std::string_view key, std::string_view value);

  Flat SizeOf(const Tile& tile) const { return tile.size == Flat() ? tile_size : tile.size; }

  uint32_t first_id = 1;
  // The path of its file, if the map does not hold it.
  std::string source;
  Flat tile_size;
  Flat offset;
  // Tile layers scale its pictures to their cells.
  bool fills_cell = false;
  // The place of a tile object, as shares of its size from its top left.
  Flat anchor{0, 1};
  std::vector<Tile> tiles;
};

}  // namespace waypost::formats::tiled
