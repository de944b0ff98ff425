#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

namespace waypost {

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Point {
  double x = 0;
  double y = 0;
  double z = 0;

  bool operator==(const Point&) const = default;
};

inline double Distance(const Point& a, const Point& b) {
  const double dx = a.x - b.x;
  const double dy = a.y - b.y;
  const double dz = a.z - b.z;
  return std::sqrt(dx * dx + dy * dy + dz * dz);
}

// The smallest axis-aligned box round some points. It starts empty.
struct Box {
  Point min{kInfinity, kInfinity, kInfinity};
  Point max{-kInfinity, -kInfinity, -kInfinity};

  bool operator==(const Box&) const = default;
  bool empty() const { return min.x > max.x; }
  void Add(const Point& p) {
    min = {std::min(min.x, p.x), std::min(min.y, p.y), std::min(min.z, p.z)};
    max = {std::max(max.x, p.x), std::max(max.y, p.y), std::max(max.z, p.z)};
  }
};

}  // namespace waypost
