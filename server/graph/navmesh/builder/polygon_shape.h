// What an uploaded polygon looks like from above.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "absl/status/status.h"
#include "server/base/plane.h"

namespace waypost {

// Most meshes were once 32-bit floats. Coordinates of this size that differ by less are the same.
inline double FloatRounding(double magnitude) { return 4e-7 * magnitude; }
inline double FloatRounding(Flat a, Flat b) {
  return FloatRounding(std::max({std::abs(a.x), std::abs(a.y), std::abs(b.x), std::abs(b.y)}));
}

// A baker works out a tile's corners from the origin of its world, so even those near zero may be
// off by the last bit of a float of 17,000.
inline constexpr double kBakerRounding = 0.002;

struct PolygonShape {
  float area = 0;    // Negative if the corners go clockwise.
  float length = 0;  // The diagonal of its bounding box.

  bool clockwise() const { return area < 0; }
  double width() const { return length > 0 ? std::abs(double{area}) / length : 0; }
  // The order of a sliver's corners does not tell which way is out, since it may lie overturned.
  bool sliver() const { return width() <= 0.005 * length; }
};

PolygonShape ShapeOf(std::span<const Spot> corners);

// Fails unless the polygon is convex but for rounding. It is taken to go anticlockwise unless its
// area is clearly negative. This decides which polygons of a tile are cut up, and so fixes their
// ids.
absl::Status CheckConvex(std::span<const Spot> corners);
// Also passes a sliver that is convex only when it is taken to go the other way, and a polygon
// whose corners have been moved by kBakerRounding to meet its neighbours'.
absl::Status CheckNearlyConvex(std::span<const Spot> corners);

}  // namespace waypost
