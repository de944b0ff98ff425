#include "server/graph/shape.h"

#include "common/status_macros.h"
#include "server/graph/limits.h"

namespace waypost {
namespace {

absl::Status CheckForm(const Sphere& sphere) {
  RETURN_IF_ERROR(CheckPoint("sphere.centre", sphere.centre));
  return CheckRange("sphere.radius", sphere.radius, 0, kMaxMagnitude);
}

absl::Status CheckForm(const Box& box) { return CheckBox("box", box); }

absl::Status CheckForm(const Polygon& polygon) {
  RETURN_IF_ERROR(CheckRange("the number of polygon.corners",
                             static_cast<double>(polygon.corners.size()), 3, kMaxShapeCorners));
  for (const Point& corner : polygon.corners) {
    RETURN_IF_ERROR(CheckPoint("polygon.corners", corner));
  }
  if (polygon.bottom != -kInfinity) {
    RETURN_IF_ERROR(CheckRange("polygon.bottom", polygon.bottom, -kMaxMagnitude, kMaxMagnitude));
  }
  if (polygon.top == kInfinity) return absl::OkStatus();
  return CheckRange("polygon.top", polygon.top, std::max(polygon.bottom, -kMaxMagnitude),
                    kMaxMagnitude);
}

absl::Status CheckForm(const TurnedBox& box) {
  RETURN_IF_ERROR(CheckPoint("turned_box.centre", box.centre));
  for (const double half : {box.half_extents.x, box.half_extents.y, box.half_extents.z}) {
    RETURN_IF_ERROR(CheckRange("turned_box.half_extents", half, 0, kMaxMagnitude));
  }
  return CheckRange("turned_box.degrees", box.degrees, -kMaxMagnitude, kMaxMagnitude);
}

absl::Status CheckForm(const Cylinder& cylinder) {
  RETURN_IF_ERROR(CheckPoint("cylinder.base", cylinder.base));
  RETURN_IF_ERROR(CheckRange("cylinder.radius", cylinder.radius, 0, kMaxMagnitude));
  return CheckRange("cylinder.height", cylinder.height, 0, kMaxMagnitude);
}

}  // namespace

absl::Status CheckShape(const Shape& shape) {
  return std::visit([](const auto& form) { return CheckForm(form); }, shape);
}

}  // namespace waypost
