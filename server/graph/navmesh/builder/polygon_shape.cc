#include "server/graph/navmesh/builder/polygon_shape.h"

#include <numbers>

namespace waypost {
namespace {

double TwiceArea(std::span<const Spot> corners) {
  // Products of whole coordinates would drown the area of a sliver that is far from the origin.
  double sum = 0;
  for (size_t i = 2; i < corners.size(); ++i) {
    sum += Turn(corners[0].at, corners[i - 1].at, corners[i].at);
  }
  return sum;
}

bool ClearlyClockwise(std::span<const Spot> corners) {
  const double area = TwiceArea(corners);
  if (area >= 0) return false;
  double span = 0;
  for (const Spot& corner : corners) span = std::max(span, Distance(corners[0].at, corner.at));
  return area < -span * std::min(FloatRounding(corners.front().at, corners.back().at), 1e-2 * span);
}

// Calls `holds(a, b, c)` for each three corners in a row, until it gives false.
template <typename Holds>
bool AtEachCorner(std::span<const Spot> corners, bool backwards, Holds holds) {
  const size_t count = corners.size();
  const auto at = [&](size_t i) { return corners[backwards ? count - 1 - i : i].at; };
  Flat a = at(count - 2);
  Flat b = at(count - 1);
  for (size_t i = 0; i < count; ++i) {
    const Flat c = at(i);
    if (!holds(a, b, c)) return false;
    a = b;
    b = c;
  }
  return true;
}

// Nearly all polygons pass this, which needs no root or angle.
bool TurnsLeftOnceRound(std::span<const Spot> corners, bool backwards) {
  const auto rises = [](Flat step) { return step.y > 0 || (step.y == 0 && step.x > 0); };
  int rounds = 0;
  const bool left = AtEachCorner(corners, backwards, [&](Flat a, Flat b, Flat c) {
    rounds += !rises(b - a) && rises(c - b) ? 1 : 0;
    const double turn = Turn(a, b, c);
    return turn > 0 || (turn == 0 && Dot(b - a, c - b) > 0);
  });
  return left && rounds == 1;
}

absl::Status CheckConvexGoing(std::span<const Spot> corners, bool backwards, double dent) {
  if (TurnsLeftOnceRound(corners, backwards)) return absl::OkStatus();
  double turning = 0;
  const bool convex = AtEachCorner(corners, backwards, [&](Flat a, Flat b, Flat c) {
    turning += std::abs(std::atan2(Cross(b - a, c - b), Dot(b - a, c - b)));
    // Files also round their numbers to a few decimals.
    const double span = Distance(a, b) + Distance(b, c);
    return Turn(a, b, c) >=
           -(4 * FloatRounding(a, c) + 1e-4 * span + std::min(dent, 0.04 * span)) * span;
  });
  if (!convex) {
    return absl::InvalidArgumentError("corners make a polygon that is not convex; split it");
  }
  if (turning < 3.5 * std::numbers::pi) return absl::OkStatus();
  return absl::InvalidArgumentError("corners go round the polygon more than once");
}

}  // namespace

PolygonShape ShapeOf(std::span<const Spot> corners) {
  Flat min = corners[0].at;
  Flat max = min;
  for (const Spot& corner : corners) {
    min = {std::min(min.x, corner.at.x), std::min(min.y, corner.at.y)};
    max = {std::max(max.x, corner.at.x), std::max(max.y, corner.at.y)};
  }
  const double length = Distance(min, max);
  const double area = TwiceArea(corners) / 2;
  // Corners along one line leave a trace of area in the last bits of a double.
  const bool none = std::abs(area) <= 1e-8 * FloatRounding(min, max) * length;
  return {none ? 0 : static_cast<float>(area), static_cast<float>(length)};
}

absl::Status CheckConvex(std::span<const Spot> corners) {
  return CheckConvexGoing(corners, ClearlyClockwise(corners), 0);
}

absl::Status CheckNearlyConvex(std::span<const Spot> corners) {
  constexpr double kDent = 3 * kBakerRounding;
  const bool clockwise = ClearlyClockwise(corners);
  absl::Status status = CheckConvexGoing(corners, clockwise, kDent);
  return status.ok() || CheckConvexGoing(corners, !clockwise, kDent).ok() ? absl::OkStatus()
                                                                          : status;
}

}  // namespace waypost
