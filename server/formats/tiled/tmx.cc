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
        const absl::StatusOr<bool> tile = ParseIsTile(Trim(child.attribute("gid").as_string("0")));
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

  absl::Status ReadObjects(pugi::xml_node group, size_t layer) {
    for (const pugi::xml_node element : group.children("object")) {
      ASSIGN_OR_RETURN(MapObject* const object, map_.AddObject(layer));
      for (const pugi::xml_attribute attribute : element.attributes()) {
        object->Set(attribute.name(), attribute.value());
      }
      for (const pugi::xml_node child : element) {
        object->SetForm(child.name());
        object->SetPoints(child.attribute("points").value());
      }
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
      if (kind == LayerKind::kTiles) RETURN_IF_ERROR(ReadData(element.child("data"), layer));
      if (kind == LayerKind::kObjects) RETURN_IF_ERROR(ReadObjects(element, index));
      if (kind == LayerKind::kGroup) RETURN_IF_ERROR(ReadLayers(element, index));
    }
    return absl::OkStatus();
  }

  std::string_view text_;
  TileMap map_;
};

}  // namespace

bool IsTmx(std::string_view text) {
  text = Trim(text);
  while (text.starts_with("<?") || text.starts_with("<!")) {
    const size_t end = text.starts_with("<!--") ? text.find("-->") : 1;
    text.remove_prefix(std::min(text.find('<', end), text.size()));
  }
  return text.starts_with("<map") && (text.size() == 4 || IsBlank(text[4]) || text[4] == '>');
}

absl::StatusOr<TileMap> ParseTmx(std::string_view text) { return TmxReader(text).Read(); }

}  // namespace waypost::formats::tiled
