#include "server/formats/tiled/tile_map.h"

#include <algorithm>
#include <initializer_list>
#include <limits>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/text.h"
#include "server/graph/limits.h"

namespace waypost::formats::tiled {
namespace {

constexpr size_t kMaxLayers = 10'000;
// Above the most that XML can hold.
constexpr size_t kMaxObjects = size_t{1} << 23;
constexpr size_t kMaxNameBytes = 1024;
constexpr int64_t kMaxCoordinate = std::numeric_limits<int32_t>::max();

absl::Status SetNumber(std::string_view key, std::string_view value, int64_t min, int64_t max,
                       int64_t& field) {
  const std::optional<int64_t> number = ToNumber<int64_t>(Trim(value));
  if (!number || *number < min || *number > max) {
    return Invalid(std::string(key), " is ", Quote(value), " but must be a whole number from ", min,
                   " to ", max);
  }
  field = *number;
  return absl::OkStatus();
}

template <typename Field>
absl::Status SetChoice(std::string_view key, std::string_view value,
                       std::initializer_list<std::pair<const char*, Field>> choices, Field& field) {
  std::string known;
  for (const auto& [word, meaning] : choices) {
    if (EqualsIgnoreCase(Trim(value), word)) {
      field = meaning;
      return absl::OkStatus();
    }
    absl::StrAppend(&known, known.empty() ? "" : ", ", word);
  }
  return Invalid(std::string(key), " is ", Quote(value), " but must be one of ", known);
}

absl::Status SetSize(std::string_view key, std::string_view value, Extent& extent) {
  if (key == "width") return SetNumber(key, value, 0, kMaxGridSide, extent.width);
  if (key == "height") return SetNumber(key, value, 0, kMaxGridSide, extent.height);
  return absl::OkStatus();
}

Extent Union(const Extent& a, const Extent& b) {
  if (a.width == 0 || a.height == 0) return b;
  const int64_t x = std::min(a.x, b.x);
  const int64_t y = std::min(a.y, b.y);
  return {x, y, std::max(a.x + a.width, b.x + b.width) - x,
          std::max(a.y + a.height, b.y + b.height) - y};
}

std::string Describe(const Extent& extent) {
  return absl::StrCat(extent.width, " x ", extent.height, " tiles at ", extent.x, ",", extent.y);
}

// Grows `bounds` round the layer, which only an infinite map allows.
absl::Status SettleLayer(const TileMap& map, Layer& layer, Extent& bounds) {
  if (layer.chunks.empty() && (layer.whole.has_data() || !map.infinite)) {
    Extent& extent = layer.whole.extent;
    if (extent.width == 0) extent.width = map.extent.width;
    if (extent.height == 0) extent.height = map.extent.height;
    layer.chunks.push_back(std::exchange(layer.whole, {}));
  }
  for (const Chunk& chunk : layer.chunks) {
    if (chunk.extent.area() == 0) {
      return Invalid("a chunk has ", Describe(chunk.extent), "; give it a width and a height");
    }
    bounds = Union(bounds, chunk.extent);
    if (!map.infinite && (bounds.width != map.extent.width || bounds.height != map.extent.height)) {
      return Invalid("its ", Describe(chunk.extent), " do not fit the map's ", map.extent.width,
                     " x ", map.extent.height, "; resize the map in Tiled");
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<uint32_t> ParseTileId(std::string_view id) {
  ASSIGN_OR_RETURN(const uint64_t number,
                   ParseWhole("a tile id", id, 0, std::numeric_limits<uint32_t>::max()));
  return static_cast<uint32_t>(number);
}

absl::Status Chunk::Set(std::string_view key, std::string_view value) {
  if (key == "x") return SetNumber(key, value, -kMaxCoordinate, kMaxCoordinate, extent.x);
  if (key == "y") return SetNumber(key, value, -kMaxCoordinate, kMaxCoordinate, extent.y);
  if (key == "data") text = Trim(value);
  return SetSize(key, value, extent);
}

absl::Status Layer::Set(std::string_view key, std::string_view value) {
  if (key == "name") {
    if (value.size() > kMaxNameBytes) {
      return Invalid("a layer's name is over ", kMaxNameBytes, " bytes long; shorten it");
    }
    name = Trim(value);
  }
  if (key == "offsetx") offset.x = ToPixels(value);
  if (key == "offsety") offset.y = ToPixels(value);
  if (key == "encoding") encoding = Trim(value);
  if (key == "compression") compression = Trim(value);
  // Other kinds of layer may lie at a fraction of a tile, and JSON tells the kind last.
  if ((key == "x" || key == "y") && !ToNumber<int64_t>(value)) return absl::OkStatus();
  return whole.Set(key, value);
}

absl::Status TileMap::Set(std::string_view key, std::string_view value) {
  if (key == "orientation") {
    return SetChoice(key, value,
                     {{"orthogonal", Orientation::kOrthogonal},
                      {"isometric", Orientation::kIsometric},
                      {"oblique", Orientation::kOblique},
                      {"staggered", Orientation::kStaggered},
                      {"hexagonal", Orientation::kHexagonal}},
                     orientation);
  }
  if (key == "infinite") {
    return SetChoice(key, value, {{"0", false}, {"1", true}, {"false", false}, {"true", true}},
                     infinite);
  }
  if (key == "staggeraxis") {
    return SetChoice(key, value, {{"x", true}, {"y", false}}, shifts_columns);
  }
  if (key == "staggerindex") {
    return SetChoice(key, value, {{"even", true}, {"odd", false}}, shifts_even);
  }
  if (key == "skewx") skew.x = ToPixels(value);
  if (key == "skewy") skew.y = ToPixels(value);
  if (key == "tilewidth") return SetNumber(key, value, 0, kMaxGridSide, tile_width);
  if (key == "tileheight") return SetNumber(key, value, 0, kMaxGridSide, tile_height);
  if (key == "hexsidelength") return SetNumber(key, value, 0, kMaxGridSide, hex_side);
  return SetSize(key, value, extent);
}

absl::StatusOr<size_t> TileMap::AddLayer(std::optional<size_t> group) {
  if (layers.size() == kMaxLayers) {
    return absl::ResourceExhaustedError(
        absl::StrCat("the map has over ", kMaxLayers, " layers; merge or remove some"));
  }
  layers.emplace_back().group = group;
  return layers.size() - 1;
}

absl::Status TileMap::CountPart() {
  if (++part_count <= kMaxObjects) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrCat(
      "the map has over ", kMaxObjects, " objects, tiles and properties; merge or remove some"));
}

absl::Status TileMap::Settle() {
  if (layers.empty()) return Invalid("the file has no layers; upload a map, not a tileset");
  if (!infinite && extent.area() == 0) {
    return Invalid("the map lacks a width or a height; save it again in Tiled");
  }
  Extent bounds = infinite ? Extent{} : extent;
  for (Layer& layer : layers) {
    if (layer.kind != LayerKind::kTiles) continue;
    RETURN_IF_ERROR(InLayer(layer, SettleLayer(*this, layer, bounds)));
  }
  if (bounds.width == 0) return Invalid("the map is infinite and has no tiles; draw some");
  if (std::max(bounds.width, bounds.height) > kMaxGridSide) {
    return Invalid("the chunks span ", Describe(bounds), " but a side may have ", kMaxGridSide,
                   "; erase the tiles that lie far from the rest");
  }
  extent = bounds;
  return absl::OkStatus();
}

std::string TileMap::PathOf(const Layer& layer) const {
  if (!layer.group) return layer.name;
  std::string path = PathOf(layers[*layer.group]);
  absl::StrAppend(&path, "/", layer.name);
  return path;
}

absl::Status TileMap::InLayer(const Layer& layer, const absl::Status& status) const {
  return status.ok() ? status : Prefixed(status, "layer ", Quote(PathOf(layer)), ": ");
}

}  // namespace waypost::formats::tiled
