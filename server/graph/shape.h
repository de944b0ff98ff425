#pragma once

// Regions of space that edits and zones name. The fields mean what those of the same name in
// proto/waypost/v1/path.proto mean.

#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "server/graph/types.h"

namespace waypost {

struct Sphere {
  Point centre;
  double radius = 0;

  bool operator==(const Sphere&) const = default;
};

struct Polygon {
  std::vector<Point> corners;
  double bottom = -kInfinity;
  double top = kInfinity;

  bool has_heights() const { return bottom != -kInfinity || top != kInfinity; }
  bool operator==(const Polygon&) const = default;
};

struct TurnedBox {
  Point centre;
  Point half_extents;
  double degrees = 0;

  bool operator==(const TurnedBox&) const = default;
};

struct Cylinder {
  Point base;
  double radius = 0;
  double height = 0;

  bool operator==(const Cylinder&) const = default;
};

using Shape = std::variant<Sphere, Box, Polygon, TurnedBox, Cylinder>;

inline constexpr size_t kMaxShapeCorners = 256;

// Checks each number. Fails with INVALID_ARGUMENT, and a message that starts with the field.
absl::Status CheckShape(const Shape& shape);

}  // namespace waypost
