#pragma once

#include <algorithm>

#include "server/base/plane.h"

namespace waypost {

// Where a line in three dimensions meets a surface.
struct LineHit {
  // From 0 at the line's start to 1 at its end.
  double share = 0;
  // Of any length, and toward the start.
  Spot normal;
};

// The part of a line, as shares of it, that is left after it is clipped by some planes.
struct LineSpan {
  // The line's ends are that far outside the plane.
  void Clip(double start_outside, double end_outside, const Spot& normal = {}) {
    if (start_outside > 0 && end_outside > 0) {
      last = -1;
    } else if (start_outside > 0) {
      const double share = start_outside / (start_outside - end_outside);
      if (share > entry.share) entry = {share, normal};
    } else if (end_outside > 0) {
      last = std::min(last, start_outside / (start_outside - end_outside));
    }
  }
  bool empty() const { return entry.share > last; }

  LineHit entry;
  double last = 1;
};

}  // namespace waypost
