#include "client/cli/options/zones.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "client/cli/options/values.h"
#include "client/cli/output/text.h"
#include "waypost/query.h"
#include "waypost/shapes.h"

namespace waypost::cli {
namespace {

// The largest coordinate that the API takes.
constexpr double kFarthest = 1e15;

v1::Point PointOf(std::span<const double> axes, double default_z = 0) {
  return At(axes[0], axes[1], axes.size() > 2 ? axes[2] : default_z).position();
}

// Any two opposite corners will do.
v1::Box BoxOf(std::span<const double> numbers) {
  const size_t axes = numbers.size() / 2;
  std::vector<double> low;
  std::vector<double> high;
  for (size_t i = 0; i < axes; ++i) {
    low.push_back(std::min(numbers[i], numbers[i + axes]));
    high.push_back(std::max(numbers[i], numbers[i + axes]));
  }
  v1::Box box;
  *box.mutable_min() = PointOf(low, -kFarthest);
  *box.mutable_max() = PointOf(high, kFarthest);
  return box;
}

v1::Polygon OutlineOf(std::span<const double> numbers) {
  v1::Polygon polygon;
  for (size_t i = 0; i < numbers.size(); i += 2) {
    // An outline has no height, so the second number serves for y or z, whichever is level.
    *polygon.add_corners() = PointOf(numbers.subspan(i, 2), numbers[i + 1]);
  }
  return polygon;
}

// By the parity of the sides that a ray along x crosses.
bool PolygonHolds(const v1::Polygon& polygon, double x, double y) {
  bool inside = false;
  for (int i = 0; i < polygon.corners_size(); ++i) {
    const v1::Point& a = polygon.corners(i);
    const v1::Point& b = polygon.corners((i + 1) % polygon.corners_size());
    const double side = (a.x() - x) * (b.y() - y) - (a.y() - y) * (b.x() - x);
    const bool between = (a.x() - x) * (b.x() - x) + (a.y() - y) * (b.y() - y) <= 0;
    if (side == 0 && between) return true;
    if ((a.y() > y) != (b.y() > y) && (side > 0) == (b.y() > a.y())) inside = !inside;
  }
  return inside;
}

}  // namespace

std::string ListShapeForms() {
  return absl::StrCat(kShapeForms, "; on a navmesh also ", kMeshShapeForms);
}

std::optional<v1::Shape> ToShape(std::string_view text) {
  const size_t colon = text.find(':');
  const std::string_view form = text.substr(0, colon);
  const std::vector<double> list = ToNumbers(text.substr(colon + 1));
  const std::span numbers(list);
  const size_t count = numbers.size();
  if (form == "disc" && (count == 3 || count == 4)) {
    return shapes::Sphere(PointOf(numbers.first(count - 1)), numbers.back());
  }
  if (form == "cylinder" && count == 5) {
    return shapes::Cylinder(PointOf(numbers), numbers[3], numbers[4]);
  }
  if (form == "turned-box" && count == 7) {
    return shapes::TurnedBox(PointOf(numbers), PointOf(numbers.subspan(3)), numbers[6]);
  }
  v1::Shape shape;
  if (form == "box" && (count == 4 || count == 6)) {
    *shape.mutable_box() = BoxOf(numbers);
  } else if (form == "polygon" && count >= 6 && count % 2 == 0) {
    *shape.mutable_polygon() = OutlineOf(numbers);
  } else if (form == "prism" && count >= 8 && count % 2 == 0) {
    *shape.mutable_polygon() = OutlineOf(numbers.subspan(2));
    shape.mutable_polygon()->set_bottom(numbers[0]);
    shape.mutable_polygon()->set_top(numbers[1]);
  } else {
    return std::nullopt;
  }
  return shape;
}

std::optional<v1::Zone> ToZone(std::string_view text) {
  const std::optional<v1::Shape> shape = ToShape(text);
  return shape ? std::optional(shapes::ToZone(*shape)) : std::nullopt;
}

std::string FormatShape(const v1::Shape& shape, v1::UpAxis up_axis) {
  std::vector<std::string> numbers;
  const auto add = [&numbers](auto... each) { (numbers.push_back(FormatNumber(each)), ...); };
  const auto add_point = [&](const v1::Point& at) { add(at.x(), at.y(), at.z()); };
  std::string form;
  if (shape.has_sphere()) {
    form = "disc";
    add_point(shape.sphere().centre());
    add(shape.sphere().radius());
  } else if (shape.has_box()) {
    form = "box";
    add_point(shape.box().min());
    add_point(shape.box().max());
  } else if (shape.has_cylinder()) {
    form = "cylinder";
    add_point(shape.cylinder().base());
    add(shape.cylinder().radius(), shape.cylinder().height());
  } else if (shape.has_turned_box()) {
    form = "turned-box";
    add_point(shape.turned_box().centre());
    add_point(shape.turned_box().half_extents());
    add(shape.turned_box().degrees());
  } else {
    const v1::Polygon& polygon = shape.polygon();
    form = polygon.has_bottom() || polygon.has_top() ? "prism" : "polygon";
    if (form == "prism") {
      add(polygon.has_bottom() ? polygon.bottom() : -kFarthest,
          polygon.has_top() ? polygon.top() : kFarthest);
    }
    for (const v1::Point& at : polygon.corners()) {
      add(at.x(), up_axis == v1::UP_AXIS_Y ? at.z() : at.y());
    }
  }
  return absl::StrCat(form, ":", absl::StrJoin(numbers, ","));
}

std::optional<v1::NavmeshLink> ToLink(std::string_view text) {
  const size_t colon = text.find(':');
  v1::NavmeshLink link;
  if (colon == std::string_view::npos ||
      !Position(Into(*link.mutable_source()))(text.substr(0, colon)).ok() ||
      !Position(Into(*link.mutable_target()))(text.substr(colon + 1)).ok()) {
    return std::nullopt;
  }
  return link;
}

bool ZoneHolds(const v1::Zone& zone, double x, double y) {
  if (zone.has_sphere()) {
    const v1::Point& centre = zone.sphere().centre();
    return std::hypot(x - centre.x(), y - centre.y()) <= zone.sphere().radius();
  }
  if (zone.has_box()) {
    const v1::Box& box = zone.box();
    return x >= box.min().x() && x <= box.max().x() && y >= box.min().y() && y <= box.max().y();
  }
  return PolygonHolds(zone.polygon(), x, y);
}

}  // namespace waypost::cli
