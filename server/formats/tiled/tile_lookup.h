#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "server/formats/tiled/tile_map.h"
#include "server/formats/upload.h"

namespace waypost::formats::tiled {

// Parses a map or a tileset, in either form.
absl::StatusOr<TileMap> ParseTiledFile(std::string_view text);

// Finds what the tilesets say of a map's tiles.
class TileLookup {
 public:
  struct Entry {
    const Tileset* tileset = nullptr;
    // Null if the tileset says nothing of it.
    const Tile* tile = nullptr;
  };

  // `files` are the tilesets sent with the map, which must outlive this. They are told by name,
  // whatever their folder and ending, since a .tsx is often exported as JSON.
  static absl::StatusOr<TileLookup> Create(const TileMap& map,
                                           std::span<const GraphFile* const> files);

  // `id` is global, and may have flips.
  Entry Find(uint32_t id);
  // The names of the files that Find has missed.
  const std::set<std::string>& missing() const { return missing_; }

 private:
  struct Source {
    Tileset tileset;
    absl::flat_hash_map<uint32_t, Tile> tiles;
  };
  struct Range {
    const Source* source = nullptr;
    std::string file_name;
    bool missed = false;
  };

  const Source* Add(const Tileset& tileset);

  std::vector<std::unique_ptr<Source>> sources_;
  // By their first ids.
  std::map<uint32_t, Range> ranges_;
  std::set<std::string> missing_;
};

}  // namespace waypost::formats::tiled
