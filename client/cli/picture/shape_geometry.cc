// The part of geometry.h that is about shapes.

#include <cmath>
#include <numbers>
#include <utility>

#include "client/cli/picture/geometry.h"

namespace waypost::cli {
namespace {

std::vector<Spot> CircleAbout(Spot centre, double radius) {
  constexpr int kSides = 96;
  std::vector<Spot> outline;
  for (int i = 0; i < kSides; ++i) {
    const double angle = 2 * std::numbers::pi * i / kSides;
    outline.push_back({centre.x + radius * std::cos(angle), centre.y + radius * std::sin(angle)});
  }
  return outline;
}

// Positive if `at` is to the left of the line.
double TurnTo(Spot from, Spot to, Spot at) {
  return (to.x - from.x) * (at.y - from.y) - (to.y - from.y) * (at.x - from.x);
}

}  // namespace

std::vector<Spot> GroundPlane::OutlineOf(const v1::Shape& shape) const {
  if (shape.has_box()) return RegionOf(shape.box()).Corners();
  if (shape.has_sphere()) {
    return CircleAbout(Flatten(shape.sphere().centre()), shape.sphere().radius());
  }
  if (shape.has_cylinder()) {
    return CircleAbout(Flatten(shape.cylinder().base()), shape.cylinder().radius());
  }
  std::vector<Spot> outline;
  for (const v1::Point& corner : shape.polygon().corners()) outline.push_back(Flatten(corner));
  if (!shape.has_turned_box()) return outline;
  const Spot centre = Flatten(shape.turned_box().centre());
  const Spot half = Flatten(shape.turned_box().half_extents());
  // With y up, the right-hand rule turns from z to x.
  const double angle = shape.turned_box().degrees() * std::numbers::pi / (y_is_up_ ? -180 : 180);
  for (const Spot at : Region{{-half.x, half.x}, {-half.y, half.y}}.Corners()) {
    outline.push_back({centre.x + at.x * std::cos(angle) - at.y * std::sin(angle),
                       centre.y + at.x * std::sin(angle) + at.y * std::cos(angle)});
  }
  return outline;
}

Span GroundPlane::HeightsOf(const v1::Shape& shape) const {
  const auto about = [](double middle, double half) { return Span{middle - half, middle + half}; };
  if (shape.has_box()) return {Height(shape.box().min()), Height(shape.box().max())};
  if (shape.has_sphere()) return about(Height(shape.sphere().centre()), shape.sphere().radius());
  if (shape.has_turned_box()) {
    return about(Height(shape.turned_box().centre()), Height(shape.turned_box().half_extents()));
  }
  if (shape.has_cylinder()) {
    const double base = Height(shape.cylinder().base());
    return {base, base + shape.cylinder().height()};
  }
  const v1::Polygon& polygon = shape.polygon();
  return {polygon.has_bottom() ? polygon.bottom() : -HUGE_VAL,
          polygon.has_top() ? polygon.top() : HUGE_VAL};
}

bool GroundPlane::Reaches(const v1::NavmeshPolygon& polygon, const v1::Shape& shape) const {
  if (shape.has_box()) return Reaches(polygon, shape.box());
  return HeightsOf(polygon).Meets(HeightsOf(shape)) &&
         !ClipOutline(OutlineOf(shape), OutlineOf(polygon)).empty();
}

Region BoundsOf(const std::vector<Spot>& outline) {
  Region bounds;
  for (const Spot at : outline) bounds.Cover(at);
  return bounds;
}

std::vector<Spot> ClipOutline(std::vector<Spot> outline, const std::vector<Spot>& convex) {
  double area = 0;
  for (size_t i = 2; i < convex.size(); ++i) area += TurnTo(convex[0], convex[i - 1], convex[i]);
  for (size_t i = 0; i < convex.size(); ++i) {
    const auto depth = [&](Spot at) {
      return std::copysign(1.0, area) * TurnTo(convex[i], convex[(i + 1) % convex.size()], at);
    };
    std::vector<Spot> kept;
    for (size_t j = 0; j < outline.size(); ++j) {
      const Spot from = outline[j];
      const Spot to = outline[(j + 1) % outline.size()];
      if (depth(from) >= 0) kept.push_back(from);
      if ((depth(from) >= 0) == (depth(to) >= 0)) continue;
      const double share = depth(from) / (depth(from) - depth(to));
      kept.push_back({std::lerp(from.x, to.x, share), std::lerp(from.y, to.y, share)});
    }
    outline = std::move(kept);
  }
  return outline;
}

}  // namespace waypost::cli
