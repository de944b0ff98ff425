#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "server/graph/types.h"

namespace waypost {

// What an agent flees from, and how near it may pass.
class Threats {
 public:
  // A flight keeps this share of the distance from its origin to the nearest threat, from all.
  static constexpr double kBerth = 0.75;

  // There is at least one.
  Threats(std::vector<Point> positions, const Point& origin)
      : positions_(std::move(positions)), berth_(kBerth * Clearance(origin)) {}

  const Point& Nearest(const Point& point) const {
    return *std::ranges::min_element(
        positions_, {}, [&](const Point& threat) { return Product(point, threat, threat); });
  }
  double Clearance(const Point& point) const { return Distance(point, Nearest(point)); }

  // Whether a straight move keeps the berth.
  bool Allow(const Point& from, const Point& to) const {
    const double squared = Product(from, to, to);
    return std::ranges::all_of(positions_, [&](const Point& threat) {
      const double share =
          squared == 0 ? 0 : std::clamp(Product(from, to, threat) / squared, 0.0, 1.0);
      const Point nearest{from.x + (to.x - from.x) * share, from.y + (to.y - from.y) * share,
                          from.z + (to.z - from.z) * share};
      return Distance(nearest, threat) >= berth_;
    });
  }
  // The same, but at once for a move that is short beside the clearance of its start.
  bool Allow(const Point& from, double clearance, const Point& to) const {
    return clearance - Distance(from, to) > berth_ || Allow(from, to);
  }

 private:
  // The dot product of the ways from `base` to two points.
  static double Product(const Point& base, const Point& a, const Point& b) {
    return (a.x - base.x) * (b.x - base.x) + (a.y - base.y) * (b.y - base.y) +
           (a.z - base.z) * (b.z - base.z);
  }

  std::vector<Point> positions_;
  double berth_;
};

}  // namespace waypost
