#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include "server/base/point.h"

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

// The distance between the nearest points of two boxes that are not empty.
inline double Distance(Metric metric, const Box& a, const Box& b) {
  const auto gap = [](double past, double short_of) {
    return std::max(std::max(past, short_of), 0.0);
  };
  return Length(metric, gap(b.min.x - a.max.x, a.min.x - b.max.x),
                gap(b.min.y - a.max.y, a.min.y - b.max.y),
                gap(b.min.z - a.max.z, a.min.z - b.max.z));
}
inline double Distance(Metric metric, const Point& p, const Box& box) {
  return Distance(metric, Box{p, p}, box);
}

}  // namespace waypost
