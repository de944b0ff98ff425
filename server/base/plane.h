#pragma once

// Geometry as seen from above.

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "server/base/point.h"

namespace waypost {

struct Flat {
  double x = 0;
  double y = 0;

  bool operator==(const Flat&) const = default;
  Flat operator+(Flat other) const { return {x + other.x, y + other.y}; }
  Flat operator-(Flat other) const { return {x - other.x, y - other.y}; }
  Flat operator*(double times) const { return {x * times, y * times}; }
};

inline double Dot(Flat a, Flat b) { return a.x * b.x + a.y * b.y; }
inline double Cross(Flat a, Flat b) { return a.x * b.y - a.y * b.x; }
inline double Distance(Flat a, Flat b) { return std::sqrt(Dot(a - b, a - b)); }
// Positive if `point` is to the left of the line from `from` through `to`.
inline double Turn(Flat from, Flat to, Flat point) { return Cross(to - from, point - from); }

// How far from `a` to `b`, from 0 to 1, the segment comes nearest `point`.
inline double NearestShare(Flat a, Flat b, Flat point) {
  const double squared = Dot(b - a, b - a);
  return squared == 0 ? 0 : std::clamp(Dot(point - a, b - a) / squared, 0.0, 1.0);
}

inline Flat Between(Flat a, Flat b, double share) { return share >= 1 ? b : a + (b - a) * share; }

inline Flat NearestOnSegment(Flat a, Flat b, Flat point) {
  return Between(a, b, NearestShare(a, b, point));
}

inline double Squared(Flat way) { return Dot(way, way); }
// Of length 1, or of none if `way` has none.
inline Flat Unit(Flat way) {
  const double length = std::sqrt(Squared(way));
  return length == 0 ? Flat() : way * (1 / length);
}
inline Flat LeftOf(Flat way) { return {-way.y, way.x}; }

// A point as its place seen from above, and its height.
struct Spot {
  Flat at;
  double height = 0;

  bool operator==(const Spot&) const = default;
};

inline Spot Between(const Spot& a, const Spot& b, double share) {
  if (share >= 1) return b;
  return {a.at + (b.at - a.at) * share, a.height + (b.height - a.height) * share};
}
inline double Distance(const Spot& a, const Spot& b) {
  const double rise = a.height - b.height;
  return std::sqrt(Dot(a.at - b.at, a.at - b.at) + rise * rise);
}

enum class UpAxis : uint8_t { kZ, kY };

inline Spot ToSpot(const Point& p, UpAxis up) {
  return up == UpAxis::kZ ? Spot{{p.x, p.y}, p.z} : Spot{{p.z, p.x}, p.y};
}
inline Point ToPoint(const Spot& s, UpAxis up) {
  return up == UpAxis::kZ ? Point{s.at.x, s.at.y, s.height} : Point{s.at.y, s.height, s.at.x};
}

}  // namespace waypost
