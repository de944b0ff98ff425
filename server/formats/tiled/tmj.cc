#include "server/formats/tiled/tmj.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <utility>

#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/text.h"

namespace waypost::formats::tiled {
namespace {

using Json = nlohmann::json;

// Fills a map as the parser goes. A tree of the document would take 16 bytes for each cell of each
// layer, where this takes four.
class TmjReader final : public Json::json_sax_t {
 public:
  explicit TmjReader(std::string_view text) : text_(text), is_tileset_(IsTsj(text)) {}

  absl::StatusOr<TileMap> Read() && {
    if (!Json::sax_parse(text_, this)) return status_;
    return std::move(map_);
  }

  bool null() override { return role() != Role::kIds || Keep(Value("null")); }
  bool boolean(bool value) override { return Keep(Value(value ? "true" : "false")); }
  bool number_integer(int64_t value) override { return Keep(Value(absl::StrCat(value))); }
  bool number_unsigned(uint64_t value) override {
    if (role() != Role::kIds || value > std::numeric_limits<uint32_t>::max()) {
      return Keep(Value(absl::StrCat(value)));
    }
    frames_.back().cells->listed.push_back(static_cast<uint32_t>(value));
    return true;
  }
  // Some tools write every number as a real one.
  bool number_float(double value, const std::string& text) override {
    const bool whole = std::abs(value) < 1e15 && value == std::floor(value);
    return whole ? number_integer(static_cast<int64_t>(value)) : Keep(Value(text));
  }
  bool string(std::string& value) override { return Keep(Value(value)); }
  bool binary(Json::binary_t& /*value*/) override { return true; }
  bool key(std::string& name) override {
    key_ = name;
    return true;
  }
  bool start_object(size_t /*size*/) override { return Keep(Open(/*is_object=*/true)); }
  bool start_array(size_t /*size*/) override { return Keep(Open(/*is_object=*/false)); }
  bool end_object() override { return Keep(Close()); }
  bool end_array() override { return Keep(Close()); }

  bool parse_error(size_t position, const std::string& token,
                   const Json::exception& /*error*/) override {
    constexpr size_t kShownBytes = 20;
    const uint64_t line = LineOf(text_, std::min(position, text_.size()) - 1);
    if (position > text_.size()) {
      status_ = Invalid("the JSON is cut short at line ", line, "; copy the file again");
    } else {
      status_ = Invalid("line ", line, " is not valid JSON near ",
                        Quote(token.substr(token.size() - std::min(token.size(), kShownBytes))),
                        "; correct it or export the map again");
    }
    return false;
  }

 private:
  // What an open bracket stands for.
  enum class Role : uint8_t {
    kDocument,
    kMap,
    kLayers,
    kLayer,
    kChunks,
    kChunk,
    kIds,
    kObjects,
    kObject,
    kPoints,
    kPoint,
    kTilesets,
    kTileset,
    kOffset,
    kTiles,
    kTile,
    kShapes,
    kProperties,
    kProperty,
    // Before Tiled 1.2, these were objects keyed by a tile's id or a property's name.
    kTilesById,
    kPropertiesById,
    kPropertiesByName,
    kOther
  };
  struct Frame {
    Role role = Role::kOther;
    std::optional<size_t> layer = {};  // The innermost one.
    Chunk* cells = nullptr;            // Of a chunk or a list of ids. No layer is added within one.
    // Where the objects and properties inside go. A layer gives them anew to each of its members.
    std::vector<MapObject>* objects = nullptr;
    Properties* properties = nullptr;
    size_t items = 0;  // Of a list of layers or chunks.
  };

  Role role() const { return frames_.back().role; }
  MapObject& object() { return frames_.back().objects->back(); }
  Tileset& tileset() { return map_.tilesets.back(); }

  // Members come in any order, so a place is told by indexes and not by a layer's name.
  bool Keep(const absl::Status& status) {
    if (status.ok()) return true;
    std::string place;
    for (const Frame& frame : frames_) {
      if (frame.items == 0) continue;
      absl::StrAppend(&place, place.empty() ? "" : ".",
                      frame.role == Role::kLayers ? "layers[" : "chunks[", frame.items - 1, "]");
    }
    constexpr size_t kMaxPlaceBytes = 120;
    status_ = place.empty() ? status : Prefixed(status, EscapedStart(place, kMaxPlaceBytes), ": ");
    return false;
  }

  absl::Status SetInLayer(Layer& layer, std::string_view value) const {
    if (key_ != "type") return layer.Set(key_, value);
    if (value == "group") layer.kind = LayerKind::kGroup;
    if (value == "objectgroup") layer.kind = LayerKind::kObjects;
    if (value == "imagelayer") layer.kind = LayerKind::kImage;
    return absl::OkStatus();
  }

  absl::Status Value(std::string_view value) {
    const Frame& frame = frames_.back();
    if (frame.role == Role::kMap) return map_.Set(key_, value);
    if (frame.role == Role::kLayer) return SetInLayer(map_.layers[*frame.layer], value);
    if (frame.role == Role::kChunk) return frame.cells->Set(key_, value);
    if (frame.role == Role::kObject) object().Set(key_, value);
    if (frame.role == Role::kPoint && key_ == "x") object().points.back().x = ToPixels(value);
    if (frame.role == Role::kPoint && key_ == "y") object().points.back().y = ToPixels(value);
    if (frame.role == Role::kTileset) tileset().Set(key_, value);
    if (frame.role == Role::kOffset)
      (key_ == "x" ? tileset().offset.x : tileset().offset.y) = ToPixels(value);
    if (frame.role == Role::kTile) tileset().tiles.back().Set(key_, value);
    if (frame.role == Role::kProperty && key_ == "name") frame.properties->back().name = value;
    if (frame.role == Role::kProperty && key_ == "value") frame.properties->back().value = value;
    if (frame.role == Role::kPropertiesByName) {
      ASSIGN_OR_RETURN(Property* const property, map_.Add(*frame.properties));
      *property = {key_, std::string(value)};
    }
    if (frame.role == Role::kIds) {
      ASSIGN_OR_RETURN(const uint32_t tile, ParseTileId(value));
      frame.cells->listed.push_back(tile);
    }
    return absl::OkStatus();
  }

  Role RoleOfChild(bool is_object) const {
    if (role() == Role::kDocument && is_object) return is_tileset_ ? Role::kTileset : Role::kMap;
    struct Nesting {
      Role parent;
      std::string_view key;  // Empty for any.
      Role as_object;
      Role as_list = Role::kOther;
    };
    using enum Role;
    static constexpr auto kNestings = std::to_array<Nesting>({
        {kMap, "layers", kOther, kLayers},
        {kMap, "tilesets", kOther, kTilesets},
        {kLayers, "", kLayer},
        {kLayer, "layers", kOther, kLayers},
        {kLayer, "chunks", kOther, kChunks},
        {kLayer, "data", kOther, kIds},
        {kLayer, "objects", kOther, kObjects},
        {kLayer, "properties", kPropertiesByName, kProperties},
        {kChunks, "", kChunk},
        {kChunk, "data", kOther, kIds},
        {kObjects, "", kObject},
        {kObject, "polygon", kOther, kPoints},
        {kObject, "polyline", kOther, kPoints},
        {kObject, "properties", kPropertiesByName, kProperties},
        {kPoints, "", kPoint},
        {kTilesets, "", kTileset},
        {kTileset, "tileoffset", kOffset},
        {kTileset, "tiles", kTilesById, kTiles},
        {kTileset, "tileproperties", kPropertiesById},
        {kTiles, "", kTile},
        {kTilesById, "", kTile},
        {kPropertiesById, "", kPropertiesByName},
        {kTile, "objectgroup", kShapes},
        {kTile, "properties", kPropertiesByName, kProperties},
        {kShapes, "objects", kOther, kObjects},
        {kProperties, "", kProperty},
    });
    for (const auto& [parent, key, as_object, as_list] : kNestings) {
      if (parent == role() && (key.empty() || key == key_)) return is_object ? as_object : as_list;
    }
    return kOther;
  }

  // Adds what a new frame stands for, and points the frame at it.
  absl::Status AddPart(Frame& parent, Frame& frame) {
    if (parent.role == Role::kLayer) {
      Layer& layer = map_.layers[*frame.layer];
      frame = {frame.role, frame.layer, &layer.whole, &layer.objects, &layer.properties};
    } else if (parent.role == Role::kObject) {
      object().SetForm(key_);
    }
    if (frame.role == Role::kLayer) {
      ++parent.items;
      ASSIGN_OR_RETURN(frame.layer, map_.AddLayer(parent.layer));
    } else if (frame.role == Role::kChunk) {
      ++parent.items;
      frame.cells = &map_.layers[*frame.layer].chunks.emplace_back();
    } else if (frame.role == Role::kObject) {
      ASSIGN_OR_RETURN(MapObject* const added, map_.Add(*frame.objects));
      frame.properties = &added->properties;
    } else if (frame.role == Role::kPoint) {
      object().points.emplace_back();
    } else if (frame.role == Role::kTileset) {
      return map_.Add(map_.tilesets).status();
    } else if (frame.role == Role::kTile ||
               (parent.role == Role::kPropertiesById && frame.role != Role::kOther)) {
      ASSIGN_OR_RETURN(Tile* const tile, map_.Add(tileset().tiles));
      if (parent.role != Role::kTiles) tile->Set("id", key_);
      frame.objects = &tile->shapes;
      frame.properties = &tile->properties;
    } else if (frame.role == Role::kProperty) {
      return map_.Add(*frame.properties).status();
    }
    return absl::OkStatus();
  }

  absl::Status Open(bool is_object) {
    if (frames_.size() > kMaxDepth) {
      return Invalid("brackets nest more than ", kMaxDepth,
                     " levels deep; use fewer groups within groups");
    }
    if (role() == Role::kIds) return Invalid("data must be one flat list of tile ids");
    Frame& parent = frames_.back();
    Frame frame{RoleOfChild(is_object), parent.layer, parent.cells, parent.objects,
                parent.properties};
    RETURN_IF_ERROR(AddPart(parent, frame));
    frames_.push_back(frame);
    return absl::OkStatus();
  }

  absl::Status Close() {
    // Refused at once, or a list of "{}" would take many times its size.
    const Frame& frame = frames_.back();
    if (frame.role == Role::kChunk && (!frame.cells->has_data() || !frame.cells->extent.area())) {
      return Invalid("the chunk lacks its width, height or data; export the map again");
    }
    frames_.pop_back();
    return absl::OkStatus();
  }

  std::string_view text_;
  bool is_tileset_;
  TileMap map_;
  std::vector<Frame> frames_{Frame{Role::kDocument}};
  std::string key_;
  absl::Status status_;
};

}  // namespace

bool IsTmj(std::string_view text) {
  return HasJsonMember(text, {"layers", "tilesets"}) ||
         (HasJsonMember(text, {"tiledversion"}) && !IsTsj(text));
}

bool IsTsj(std::string_view text) {
  return !HasJsonMember(text, {"layers", "tilesets"}) &&
         HasJsonMember(text, {"tilecount", "tiles", "tileproperties", "tileset"});
}

absl::StatusOr<TileMap> ParseTmj(std::string_view text) { return TmjReader(text).Read(); }

}  // namespace waypost::formats::tiled
