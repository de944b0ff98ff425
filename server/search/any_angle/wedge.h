#pragma once

#include <cmath>

#include "server/base/plane.h"

namespace waypost {

// How far a point is to the left of a direction, times the direction's length; 0 within a hair.
inline double LeftOf(Flat direction, Flat point, double hair) {
  const double offset = Cross(direction, point);
  return std::abs(offset) <= hair * (std::abs(direction.x) + std::abs(direction.y)) ? 0 : offset;
}

// What is in sight of a root between two rays, which are less than half a turn apart.
struct Wedge {
  // Where a side enters the wedge and leaves it, from 0 at the side's start to 1 at its end.
  struct Shares {
    double enters;
    double leaves;
  };

  // For a side that the wedge leaves a convex polygon by, or passes.
  Shares Clip(Flat start, Flat end, double hair) const {
    const double ra = LeftOf(right, start - root, hair);
    const double rb = LeftOf(right, end - root, hair);
    const double la = LeftOf(left, start - root, hair);
    const double lb = LeftOf(left, end - root, hair);
    return {rb < 0 ? 1 : ra >= 0 ? 0 : ra / (ra - rb), la > 0 ? 0 : lb <= 0 ? 1 : la / (la - lb)};
  }

  Flat root;
  // Directions, of any length.
  Flat right;
  Flat left;
};

// How a root sees a side that is to be crossed.
enum class Facing {
  // It sees a wedge of what is behind.
  kFront,
  // It lies on the side, and sees all of the polygon behind.
  kTouches,
  // It is in line with the side and sees nothing. One end of the side is the nearer.
  kFromStart,
  kFromEnd,
};

inline Facing FacingOf(Flat root, Flat start, Flat end, double hair) {
  if (LeftOf(end - start, root - start, hair) > 0) return Facing::kFront;
  const double share = NearestShare(start, end, root);
  if ((share != 0 && share != 1) || Distance(Between(start, end, share), root) <= hair)
    return Facing::kTouches;
  return share == 0 ? Facing::kFromStart : Facing::kFromEnd;
}

}  // namespace waypost
