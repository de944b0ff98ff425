#pragma once

#include <algorithm>
#include <cmath>

#include "absl/container/inlined_vector.h"
#include "server/base/plane.h"
#include "server/graph/types.h"

namespace waypost {

struct HalfPlane {
  // Of length 1, and pointing out.
  Flat normal;
  double offset = 0;

  static HalfPlane Through(Flat place, Flat normal, double margin = 0) {
    return {normal, Dot(normal, place) + margin};
  }
  // Negative inside.
  double Outside(Flat place) const { return Dot(normal, place) - offset; }
};

// The smallest upright rectangle round some places. It starts empty.
struct FlatBox {
  Flat min{kInfinity, kInfinity};
  Flat max{-kInfinity, -kInfinity};

  void Add(Flat at) {
    min = {std::min(min.x, at.x), std::min(min.y, at.y)};
    max = {std::max(max.x, at.x), std::max(max.y, at.y)};
  }
  FlatBox Grown(double by) const { return {min - Flat{by, by}, max + Flat{by, by}}; }
  bool Meets(const FlatBox& other) const {
    return min.x <= other.max.x && other.min.x <= max.x && min.y <= other.max.y &&
           other.min.y <= max.y;
  }
};

// What lies inside some half-planes, as seen from above.
struct ConvexArea {
  absl::InlinedVector<HalfPlane, 8> sides;
  FlatBox bounds;
};

// How far from a line a corner may be, and count as on it. Less is allowed inside an area than
// outside, so that what rounding costs is a sliver of floor, and never a way into the area.
struct CutTolerance {
  double inside = 0;
  double outside = 0;
};

}  // namespace waypost
