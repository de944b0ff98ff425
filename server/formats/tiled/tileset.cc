#include "server/formats/tiled/tileset.h"

#include "server/formats/text.h"

namespace waypost::formats::tiled {

void Tile::Set(std::string_view key, std::string_view value) {
  if (key == "id") id = ToNumber<uint32_t>(Trim(value)).value_or(UINT32_MAX);
  if (key == "width" || key == "imagewidth") size.x = ToPixels(value);
  if (key == "height" || key == "imageheight") size.y = ToPixels(value);
  SetClass(key, value, properties);
}

void Tileset::Set(std::string_view key, std::string_view value) {
  if (key == "firstgid") first_id = ToNumber<uint32_t>(Trim(value)).value_or(UINT32_MAX);
  if (key == "source") source = value;
  if (key == "tilewidth") tile_size.x = ToPixels(value);
  if (key == "tileheight") tile_size.y = ToPixels(value);
  if (key == "tilerendersize") fills_cell = value == "grid";
  if (key == "objectalignment" && value != "unspecified") {
    anchor.x = value.ends_with("left") ? 0 : value.ends_with("right") ? 1 : 0.5;
    anchor.y = value.starts_with("top") ? 0 : value.starts_with("bottom") ? 1 : 0.5;
  }
}

}  // namespace waypost::formats::tiled
