#pragma once

// Questions about one polygon's outline, as seen from above. `corner(side)` gives where each side
// of the ring starts.

#include "server/base/plane.h"
#include "server/graph/types.h"

namespace waypost {

// Places closer than this to one near `at` are the same but for rounding.
inline double Hair(Flat at) { return 1e-11 * (1 + std::abs(at.x) + std::abs(at.y)); }
inline bool SamePlace(Flat a, Flat b) {
  return std::abs(a.x - b.x) + std::abs(a.y - b.y) <= Hair(a);
}

template <typename Ring, typename Corner>
Flat MeanCorner(const Ring& ring, Corner corner) {
  Flat sum;
  for (const auto side : ring) sum = sum + corner(side);
  return sum * (1 / static_cast<double>(ring.size()));
}

// False also for a place on a side.
template <typename Ring, typename Corner>
bool SurelyHolds(const Ring& ring, Corner corner, Flat at) {
  bool inside = false;
  Flat from = corner(ring.back());
  for (const auto side : ring) {
    const Flat to = corner(side);
    if (Turn(from, to, at) > 0) {
      inside = true;
    } else if (from != to) {
      return false;
    }
    from = to;
  }
  return inside;
}

template <typename Ring, typename Corner>
Flat NearestPlace(const Ring& ring, Corner corner, Flat at) {
  // Rounded corners can turn a short side any way, so being behind one side proves nothing. A ray
  // from a place that is inside crosses an odd number of them.
  bool inside = false;
  Flat nearest = at;
  double gap = kInfinity;
  for (const auto side : ring) {
    const Flat from = corner(side);
    const Flat to = corner(side == ring.back() ? ring.front() : side + 1);
    if ((from.y > at.y) != (to.y > at.y) && (Turn(from, to, at) > 0) == (to.y > from.y)) {
      inside = !inside;
    }
    const Flat on_side = Between(from, to, NearestShare(from, to, at));
    if (const double squared = Dot(on_side - at, on_side - at); squared < gap) {
      gap = squared;
      nearest = on_side;
    }
  }
  return inside ? at : nearest;
}

}  // namespace waypost
