#include "server/formats/messages/shape_proto.h"

#include "server/formats/errors.h"
#include "server/formats/messages/graph_proto.h"

namespace waypost {
namespace {

template <typename Message>
absl::StatusOr<Shape> ShapeIn(const Message& message) {
  if (message.has_sphere())
    return Sphere{FromProto(message.sphere().centre()), message.sphere().radius()};
  if (message.has_box()) return FromProto(message.box());
  if (message.has_turned_box()) {
    const v1::TurnedBox& box = message.turned_box();
    return TurnedBox{FromProto(box.centre()), FromProto(box.half_extents()), box.degrees()};
  }
  if (message.has_cylinder()) {
    const v1::Cylinder& cylinder = message.cylinder();
    return Cylinder{FromProto(cylinder.base()), cylinder.radius(), cylinder.height()};
  }
  if (!message.has_polygon()) {
    return formats::Invalid("needs a sphere, a box or a polygon, or a turned box or a cylinder");
  }
  Polygon polygon;
  for (const v1::Point& corner : message.polygon().corners())
    polygon.corners.push_back(FromProto(corner));
  if (message.polygon().has_bottom()) polygon.bottom = message.polygon().bottom();
  if (message.polygon().has_top()) polygon.top = message.polygon().top();
  return polygon;
}

void SetForm(const Sphere& sphere, v1::Shape& out) {
  ToProto(sphere.centre, out.mutable_sphere()->mutable_centre());
  out.mutable_sphere()->set_radius(sphere.radius);
}
void SetForm(const Box& box, v1::Shape& out) { ToProto(box, out.mutable_box()); }
void SetForm(const Polygon& polygon, v1::Shape& out) {
  for (const Point& corner : polygon.corners) ToProto(corner, out.mutable_polygon()->add_corners());
  if (polygon.bottom != -kInfinity) out.mutable_polygon()->set_bottom(polygon.bottom);
  if (polygon.top != kInfinity) out.mutable_polygon()->set_top(polygon.top);
}
void SetForm(const TurnedBox& box, v1::Shape& out) {
  ToProto(box.centre, out.mutable_turned_box()->mutable_centre());
  ToProto(box.half_extents, out.mutable_turned_box()->mutable_half_extents());
  out.mutable_turned_box()->set_degrees(box.degrees);
}
void SetForm(const Cylinder& cylinder, v1::Shape& out) {
  ToProto(cylinder.base, out.mutable_cylinder()->mutable_base());
  out.mutable_cylinder()->set_radius(cylinder.radius);
  out.mutable_cylinder()->set_height(cylinder.height);
}

}  // namespace

absl::StatusOr<Shape> FromProto(const v1::Shape& shape) {
  absl::StatusOr<Shape> read = ShapeIn(shape);
  if (read.ok()) return read;
  return formats::Prefixed(read.status(), "shape ");
}

absl::StatusOr<Shape> RegionOf(const v1::Zone& zone) { return ShapeIn(zone); }

absl::StatusOr<MeshLink> FromProto(const v1::NavmeshLink& link) {
  // Read as its default, a forgotten end would snap to whatever is nearest the origin.
  if (!link.has_source() || !link.has_target()) {
    return formats::Invalid("a link needs a source and a target");
  }
  MeshLink out{FromProto(link.source()), FromProto(link.target()), TraitsOf(link)};
  if (link.has_snap_distance()) out.snap_distance = link.snap_distance();
  return out;
}

void ToProto(const Box& box, v1::Box* out) {
  ToProto(box.min, out->mutable_min());
  ToProto(box.max, out->mutable_max());
}

void ToProto(const Shape& shape, v1::Shape* out) {
  std::visit([out](const auto& form) { SetForm(form, *out); }, shape);
}

void ToProto(const MeshLink& link, v1::NavmeshLink* out) {
  ToProto(link.from, out->mutable_source());
  ToProto(link.to, out->mutable_target());
  out->set_two_way(link.traits.two_way);
  if (link.traits.cost) out->set_cost(*link.traits.cost);
  if (link.traits.reverse_cost) out->set_reverse_cost(*link.traits.reverse_cost);
  out->set_area(link.traits.area);
  out->set_needs(link.traits.needs);
  if (link.snap_distance) out->set_snap_distance(*link.snap_distance);
}

}  // namespace waypost
