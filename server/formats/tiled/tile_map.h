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

namespace waypost::formats::tiled {

// How deep elements or brackets may nest. A group of layers takes one level of XML and two of JSON.
inline constexpr size_t kMaxDepth = 128;

// Whether a global tile id names a tile. Its top four bits only flip and turn that tile.
inline bool IsTile(uint32_t id) { return (id & 0x0FFF'FFFF) != 0; }
absl::StatusOr<bool> ParseIsTile(std::string_view id);

// A rectangle, in tiles.
struct Extent {
  int64_t x = 0;
  int64_t y = 0;
  int64_t width = 0;
  int64_t height = 0;

  uint64_t area() const { return static_cast<uint64_t>(width * height); }
};

// A rectangle of one layer's cells. They stay encoded, since most layers are never looked at.
struct Chunk {
  absl::Status Set(std::string_view key, std::string_view value);
  bool has_data() const { return !text.empty() || !listed.empty(); }

  Extent extent;
  std::string text;          // CSV or base64.
  std::vector<bool> listed;  // Or, where the file lists ids one by one, which of them are tiles.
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
  Flat offset;  // In pixels. Only objects heed it.
};

enum class Orientation : uint8_t { kOrthogonal, kIsometric, kOblique, kStaggered, kHexagonal };

struct TileMap {
  absl::Status Set(std::string_view key, std::string_view value);
  // Returns the new layer's index.
  absl::StatusOr<size_t> AddLayer(std::optional<size_t> group);
  // It stays valid until the next is added.
  absl::StatusOr<MapObject*> AddObject(size_t layer);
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
  size_t object_count = 0;
};

}  // namespace waypost::formats::tiled
