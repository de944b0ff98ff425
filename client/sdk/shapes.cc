#include "waypost/shapes.h"

#include <utility>

namespace waypost::shapes {
namespace {

// A zone and a shape name their forms alike.
template <typename To, typename From>
To WithFormOf(const From& from) {
  To to;
  if (from.has_sphere()) *to.mutable_sphere() = from.sphere();
  if (from.has_box()) *to.mutable_box() = from.box();
  if (from.has_polygon()) *to.mutable_polygon() = from.polygon();
  if (from.has_turned_box()) *to.mutable_turned_box() = from.turned_box();
  if (from.has_cylinder()) *to.mutable_cylinder() = from.cylinder();
  return to;
}

}  // namespace

v1::Shape Box(v1::Point min, v1::Point max) {
  v1::Shape shape;
  *shape.mutable_box()->mutable_min() = std::move(min);
  *shape.mutable_box()->mutable_max() = std::move(max);
  return shape;
}

v1::Shape TurnedBox(v1::Point centre, v1::Point half_extents, double degrees) {
  v1::Shape shape;
  v1::TurnedBox& box = *shape.mutable_turned_box();
  *box.mutable_centre() = std::move(centre);
  *box.mutable_half_extents() = std::move(half_extents);
  box.set_degrees(degrees);
  return shape;
}

v1::Shape Cylinder(v1::Point base, double radius, double height) {
  v1::Shape shape;
  v1::Cylinder& cylinder = *shape.mutable_cylinder();
  *cylinder.mutable_base() = std::move(base);
  cylinder.set_radius(radius);
  cylinder.set_height(height);
  return shape;
}

v1::Shape Sphere(v1::Point centre, double radius) {
  v1::Shape shape;
  *shape.mutable_sphere()->mutable_centre() = std::move(centre);
  shape.mutable_sphere()->set_radius(radius);
  return shape;
}

v1::Shape Prism(const std::vector<v1::Point>& corners, double bottom, double top) {
  v1::Shape shape;
  v1::Polygon& polygon = *shape.mutable_polygon();
  polygon.mutable_corners()->Add(corners.begin(), corners.end());
  polygon.set_bottom(bottom);
  polygon.set_top(top);
  return shape;
}

v1::Zone ToZone(const v1::Shape& shape, std::optional<double> factor) {
  auto zone = WithFormOf<v1::Zone>(shape);
  if (factor) zone.set_factor(*factor);
  return zone;
}

v1::Shape ToShape(const v1::Zone& zone) { return WithFormOf<v1::Shape>(zone); }

}  // namespace waypost::shapes
