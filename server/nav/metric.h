#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "server/nav/types.h"

namespace waypost {

// A way to measure distance, from the shortest to the longest.
enum class Metric : uint8_t { kEuclidean, kOctile, kManhattan };
inline constexpr size_t kMetricCount = 3;

// The length of a displacement whose components are not negative.
inline double Length(Metric metric, double dx, double dy, double dz) {
  if (metric == Metric::kEuclidean) return std::sqrt(dx * dx + dy * dy + dz * dz);
  if (metric == Metric::kManhattan) return dx + dy + dz;
  const double low = std::min(dx, dy);
  const double high = std::max(dx, dy);
  if (dz == 0) return high + (std::numbers::sqrt2 - 1) * low;
  return std::max(high, dz) + (std::numbers::sqrt2 - 1) * std::clamp(dz, low, high) +
         (std::numbers::sqrt3 - std::numbers::sqrt2) * std::min(low, dz);
}

inline double Distance(Metric metric, const Point& a, const Point& b) {
  return Length(metric, std::abs(a.x - b.x), std::abs(a.y - b.y), std::abs(a.z - b.z));
}

// The distance to the nearest point of a box that is not empty.
inline double Distance(Metric metric, const Point& p, const Box& box) {
  const auto gap = [](double value, double min, double max) {
    return std::max(std::max(min - value, value - max), 0.0);
  };
  return Length(metric, gap(p.x, box.min.x, box.max.x), gap(p.y, box.min.y, box.max.y),
                gap(p.z, box.min.z, box.max.z));
}

}  // namespace waypost
