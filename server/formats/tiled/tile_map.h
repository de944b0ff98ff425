// What is kept of a Tiled map, whichever form it came in. XML attributes and JSON members have the
// same names, so both parsers pass them to Set, which ignores those that do not bear on paths.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "server/formats/tiled/map_object.h"
#include "server/formats/tiled/tileset.h"

namespace waypost::formats::tiled {

// How deep elements or brackets may nest. A group of layers takes one level of XML and two of JSON.
inline constexpr size_t kMaxDepth = 128;

// The parts of a global tile id. The diagonal flip comes before the others.
inline constexpr uint32_t kTileIdBits = 0x0FFF'FFFF;
inline constexpr uint32_t kFlipsAcross = 0x8000'0000;
inline constexpr uint32_t kFlipsUpward = 0x4000'0000;
inline constexpr uint32_t kFlipsDiagonally = 0x2000'0000;
absl::StatusOr<uint32_t> ParseTileId(std::string_view id);

// A rectangle, in tiles.
struct Extent {
  int64_t x = 0;
  int64_t y = 0;
  int64_t width = 0;
  int64_t height = 0;

  uint64_t area() const { return static_cast<uint64_t>(width * height); }
  bool Holds(int64_t column, int64_t row) const {
    return column >= x && column < x + width && row >= y && row < y + height;
  }
};

// A rectangle of one layer's cells. They stay encoded, since most layers are never looked at.
struct Chunk {
  absl::Status Set(std::string_view key, std::string_view value);
  bool has_data() const { return !text.empty() || !listed.empty(); }

  Extent extent;
  std::string text;              // CSV or base64.
  std::vector<uint32_t> listed;  // Or the ids, where the file lists them one by one.
};

enum class LayerKind : uint8_t { kTiles, kGroup, kObjects, kImage };

struct Layer {
  absl::Status Set(std::string_view key, std::string_view value);

  std::string name;
  LayerKind kind = LayerKind::kTiles;
  std::optional<size_t> group;  // The index of the layer that holds this one.
  std::string encoding;
  std::string compression;
  Chunk whole;  // The cells of a layer that is not in chunks, until Settle makes it one.
  std::vector<Chunk> chunks;
  std::vector<MapObject> objects;
  Properties properties;
  Flat offset;  // In pixels. Only objects heed it.
};

enum class Orientation : uint8_t { kOrthogonal, kIsometric, kOblique, kStaggered, kHexagonal };

struct TileMap {
  absl::Status Set(std::string_view key, std::string_view value);
  // Returns the new layer's index.
  absl::StatusOr<size_t> AddLayer(std::optional<size_t> group);
  // Adds an object, tile, tileset or property to a list. It stays valid until the next is added.
  template <typename Part>
  absl::StatusOr<Part*> Add(std::vector<Part>& parts) {
    if (absl::Status counted = CountPart(); !counted.ok()) return counted;
    return &parts.emplace_back();
  }
  absl::Status CountPart();
  // Ends parsing: puts all cells in chunks, and leaves `extent` round every one of them.
  absl::Status Settle();

  // A layer's name after those of its groups, such as "house/walls".
  std::string PathOf(const Layer& layer) const;
  // Puts the layer before the message of a failed `status`.
  absl::Status InLayer(const Layer& layer, const absl::Status& status) const;

  bool is_staggered() const {
    return orientation == Orientation::kStaggered || orientation == Orientation::kHexagonal;
  }

  Orientation orientation = Orientation::kOrthogonal;
  bool infinite = false;
  Extent extent;
  // In pixels.
  int64_t tile_width = 0;
  int64_t tile_height = 0;
  int64_t hex_side = 0;
  Flat skew;
  // Which lines of a staggered or hexagonal map are shifted by half a tile.
  bool shifts_columns = false;
  bool shifts_even = false;
  std::vector<Layer> layers;  // A group comes just before what it holds.
  // A tileset's file gives a map with nothing but that.
  std::vector<Tileset> tilesets;
  size_t part_count = 0;
};

}  // namespace waypost::formats::tiled
