#include "server/formats/tiled/map_object.h"

#include <algorithm>

#include "server/formats/text.h"
#include "server/graph/types.h"

namespace waypost::formats::tiled {

double ToPixels(std::string_view text) { return ToNumber<double>(Trim(text)).value_or(kInfinity); }

bool Property::is_set() const {
  return !value.empty() && value != "0" && !EqualsIgnoreCase(value, "false") &&
         !EqualsIgnoreCase(value, "no");
}

bool Has(const Properties& properties, std::string_view wanted) {
  const size_t equals = wanted.find('=');
  return !wanted.empty() && std::ranges::any_of(properties, [&](const Property& property) {
    if (EqualsIgnoreCase(property.name, wanted)) return property.is_set();
    return equals != std::string_view::npos &&
           EqualsIgnoreCase(property.name, wanted.substr(0, equals)) &&
           EqualsIgnoreCase(property.value, wanted.substr(equals + 1));
  });
}

void SetClass(std::string_view key, std::string_view value, Properties& properties) {
  if ((key == "class" || key == "type") && !value.empty())
    properties.push_back({"class", std::string(value)});
}

void MapObject::Set(std::string_view key, std::string_view value) {
  if (key == "x") at.x = ToPixels(value);
  if (key == "y") at.y = ToPixels(value);
  if (key == "width") size.x = ToPixels(value);
  if (key == "height") size.y = ToPixels(value);
  if (key == "rotation") degrees = ToPixels(value);
  if (key == "gid" && value != "0") form = Form::kTile;
  if (key == "gid") tile = ToNumber<uint32_t>(value).value_or(0);
  if (value == "true") SetForm(key);
  SetClass(key, value, properties);
}

void MapObject::SetForm(std::string_view name) {
  if (name == "ellipse") form = Form::kEllipse;
  if (name == "polygon") form = Form::kPolygon;
  if (name == "polyline") form = Form::kPolyline;
  if (name == "point" || name == "text") form = Form::kMark;
}

void MapObject::SetPoints(std::string_view list) {
  for (list = Trim(list); !list.empty(); list = Trim(list)) {
    const std::string_view pair(list.begin(), std::ranges::find_if(list, IsBlank));
    const size_t comma = pair.find(',');
    points.push_back({ToPixels(pair.substr(0, comma)), comma == std::string_view::npos
                                                           ? kInfinity
                                                           : ToPixels(pair.substr(comma + 1))});
    list.remove_prefix(pair.size());
  }
}

}  // namespace waypost::formats::tiled
