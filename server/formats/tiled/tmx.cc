#include "server/formats/tiled/tmx.h"

#include <algorithm>
#include <pugixml.hpp>

#include "common/status_macros.h"
#include "server/formats/errors.h"
#include "server/formats/text.h"

namespace waypost::formats::tiled {
namespace {

// The parser takes up to 128 bytes for each tag or attribute, however short that is.
constexpr int64_t kMaxTagsAndAttributes = int64_t{1} << 23;

absl::Status CheckMarkupCount(std::string_view text) {
  const auto count = std::ranges::count_if(text, [](char c) { return c == '<' || c == '='; });
  if (count <= kMaxTagsAndAttributes) return absl::OkStatus();
  return absl::ResourceExhaustedError(
      absl::StrCat("the XML has over ", kMaxTagsAndAttributes,
                   " tags and attributes; in Tiled, set the tile layer format to CSV or Base64"));
}

// Stops at the first element that lies too deep. Neither this nor the parser recurses.
struct DepthCheck : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    last = node;
    return node.type() != pugi::node_element || static_cast<size_t>(depth()) < kMaxDepth;
  }

  pugi::xml_node last;
};

std::optional<LayerKind> KindOfElement(std::string_view name) {
  if (name == "layer") return LayerKind::kTiles;
  if (name == "group") return LayerKind::kGroup;
  if (name == "objectgroup") return LayerKind::kObjects;
  if (name == "imagelayer") return LayerKind::kImage;
  return std::nullopt;
}

class TmxReader {
 public:
  explicit TmxReader(std::string_view text) : text_(text) {}

  absl::StatusOr<TileMap> Read() && {
    RETURN_IF_ERROR(CheckMarkupCount(text_));
    // The text is UTF-8 by now, whatever it declares. Pugixml skips a DOCTYPE and its entities.
    pugi::xml_document document;
    const pugi::xml_parse_result parsed =
        document.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      return At(parsed.offset, Invalid("the XML is damaged or cut short (", parsed.description(),
                                       "); copy the file again or save it again in Tiled"));
    }
    if (DepthCheck check; !document.traverse(check)) {
      return At(check.last, Invalid("elements nest more than ", kMaxDepth,
                                    " levels deep; use fewer groups within groups"));
    }
    const pugi::xml_node root = document.document_element();
    if (const pugi::xml_node second = root.next_sibling("map")) {
      return At(second, Invalid("a second map starts here; upload one map at a time"));
    }
    for (const pugi::xml_node parent : {root.parent(), root}) {
      for (const pugi::xml_node tileset : parent.children("tileset"))
        RETURN_IF_ERROR(ReadTileset(tileset));
    }
    if (std::string_view(root.name()) == "tileset") return std::move(map_);
    RETURN_IF_ERROR(ReadAttributes(root, map_));
    RETURN_IF_ERROR(ReadLayers(root, std::nullopt));
    return std::move(map_);
  }

 private:
  absl::Status At(ptrdiff_t offset, const absl::Status& status) const {
    return AtLine(LineOf(text_, static_cast<size_t>(offset)), status);
  }
  absl::Status At(pugi::xml_node node, const absl::Status& status) const {
    return status.ok() ? status : At(node.offset_debug(), status);
  }

  template <typename Part>
  absl::Status ReadAttributes(pugi::xml_node element, Part& part) const {
    for (const pugi::xml_attribute attribute : element.attributes()) {
      RETURN_IF_ERROR(At(element, part.Set(attribute.name(), attribute.value())));
    }
    return absl::OkStatus();
  }

  absl::Status ReadCells(pugi::xml_node element, Chunk& chunk) const {
    for (const pugi::xml_node child : element) {
      if (child.type() != pugi::node_element) {
        chunk.text += child.value();  // A comment splits the text.
      } else if (std::string_view(child.name()) == "tile") {
        const absl::StatusOr<uint32_t> tile =
            ParseTileId(Trim(child.attribute("gid").as_string("0")));
        RETURN_IF_ERROR(At(child, tile.status()));
        chunk.listed.push_back(*tile);
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadData(pugi::xml_node data, Layer& layer) const {
    RETURN_IF_ERROR(ReadAttributes(data, layer));
    for (const pugi::xml_node element : data.children("chunk")) {
      Chunk& chunk = layer.chunks.emplace_back();
      RETURN_IF_ERROR(ReadAttributes(element, chunk));
      RETURN_IF_ERROR(ReadCells(element, chunk));
    }
    return ReadCells(data, layer.whole);
  }

  // Adds the part that an element stands for, where no attribute can be an error yet.
  template <typename Part>
  absl::StatusOr<Part*> Add(pugi::xml_node element, std::vector<Part>& parts) {
    ASSIGN_OR_RETURN(Part* const part, map_.Add(parts));
    for (const pugi::xml_attribute attribute : element.attributes())
      part->Set(attribute.name(), attribute.value());
    return part;
  }

  absl::Status ReadProperties(pugi::xml_node owner, Properties& properties) {
    for (const pugi::xml_node element : owner.child("properties").children("property")) {
      ASSIGN_OR_RETURN(Property* const property, map_.Add(properties));
      *property = {element.attribute("name").value(),
                   element.attribute("value").as_string(element.child_value())};
    }
    return absl::OkStatus();
  }

  absl::Status ReadObjects(pugi::xml_node group, std::vector<MapObject>& objects) {
    for (const pugi::xml_node element : group.children("object")) {
      ASSIGN_OR_RETURN(MapObject* const object, Add(element, objects));
      RETURN_IF_ERROR(ReadProperties(element, object->properties));
      for (const pugi::xml_node child : element) {
        object->SetForm(child.name());
        object->SetPoints(child.attribute("points").value());
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadTileset(pugi::xml_node element) {
    ASSIGN_OR_RETURN(Tileset* const tileset, Add(element, map_.tilesets));
    const pugi::xml_node offset = element.child("tileoffset");
    tileset->offset = {ToPixels(offset.attribute("x").as_string("0")),
                       ToPixels(offset.attribute("y").as_string("0"))};
    for (const pugi::xml_node child : element.children("tile")) {
      ASSIGN_OR_RETURN(Tile* const tile, Add(child, tileset->tiles));
      // The tile's own size is that of a part of its image.
      if (tile->size == Flat()) {
        for (const pugi::xml_attribute attribute : child.child("image").attributes())
          tile->Set(attribute.name(), attribute.value());
      }
      RETURN_IF_ERROR(ReadProperties(child, tile->properties));
      RETURN_IF_ERROR(ReadObjects(child.child("objectgroup"), tile->shapes));
    }
    return absl::OkStatus();
  }

  absl::Status ReadLayers(pugi::xml_node parent, std::optional<size_t> group) {
    for (const pugi::xml_node element : parent) {
      const std::optional<LayerKind> kind = KindOfElement(element.name());
      if (!kind) continue;
      ASSIGN_OR_RETURN(const size_t index, map_.AddLayer(group));
      Layer& layer = map_.layers[index];
      layer.kind = *kind;
      RETURN_IF_ERROR(ReadAttributes(element, layer));
      RETURN_IF_ERROR(ReadProperties(element, layer.properties));
      if (kind == LayerKind::kTiles) RETURN_IF_ERROR(ReadData(element.child("data"), layer));
      if (kind == LayerKind::kObjects) RETURN_IF_ERROR(ReadObjects(element, layer.objects));
      if (kind == LayerKind::kGroup) RETURN_IF_ERROR(ReadLayers(element, index));
    }
    return absl::OkStatus();
  }

  std::string_view text_;
  TileMap map_;
};

bool StartsWithTag(std::string_view text, std::string_view tag) {
  text = Trim(text);
  while (text.starts_with("<?") || text.starts_with("<!")) {
    const size_t end = text.starts_with("<!--") ? text.find("-->") : 1;
    text.remove_prefix(std::min(text.find('<', end), text.size()));
  }
  const size_t end = tag.size();
  return text.starts_with(tag) && (text.size() == end || IsBlank(text[end]) || text[end] == '>');
}

}  // namespace

bool IsTmx(std::string_view text) { return StartsWithTag(text, "<map"); }
bool IsTsx(std::string_view text) { return StartsWithTag(text, "<tileset"); }

absl::StatusOr<TileMap> ParseTmx(std::string_view text) { return TmxReader(text).Read(); }

}  // namespace waypost::formats::tiled
