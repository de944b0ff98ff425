#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "server/base/plane.h"

namespace waypost::formats::tiled {

struct Property {
  // False for what is switched off or empty.
  bool is_set() const;

  std::string name;
  std::string value;
};
using Properties = std::vector<Property>;

// `wanted` is the name of one that is set, or NAME=VALUE. Letter case does not matter.
bool Has(const Properties& properties, std::string_view wanted);
// Adds the property "class" for an attribute of that name, or of its older name "type".
void SetClass(std::string_view key, std::string_view value, Properties& properties);

// A shape in an object layer, in pixels. Most layers are never looked at, so a bad value is kept as
// one that is not finite, and is an error only if the layer is chosen.
struct MapObject {
  enum class Form : uint8_t { kRectangle, kEllipse, kPolygon, kPolyline, kTile, kMark };

  // Takes an XML attribute or a JSON member, and ignores those that do not bear on its shape.
  void Set(std::string_view key, std::string_view value);
  // Takes the name of an XML child or a JSON member, such as "ellipse".
  void SetForm(std::string_view name);
  // Takes XML's list, such as "0,0 16,0".
  void SetPoints(std::string_view list);

  Form form = Form::kRectangle;
  Flat at = {};
  Flat size = {};
  double degrees = 0;
  // From `at`, before it is turned.
  std::vector<Flat> points = {};
  // The global id of a tile object's tile.
  uint32_t tile = 0;
  Properties properties = {};
};

// Not finite if the text is no number.
double ToPixels(std::string_view text);

}  // namespace waypost::formats::tiled
