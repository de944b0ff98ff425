// Random shapes, and what the oracles know of them. It shares no code with the cutter.
#pragma once

#include <span>
#include <vector>

#include "server/base/plane.h"
#include "server/graph/shape.h"
#include "tests/support/worlds.h"

namespace waypost::testing {

// Convex and anticlockwise. It may be a point or a segment.
using Ring = std::vector<Flat>;

struct Approach {
  Flat on_first;
  Flat on_second;
  double gap = kInfinity;
};
// Where two rings come nearest. If they overlap, both places are one that they share.
Approach Nearest(std::span<const Flat> first, std::span<const Flat> second);

struct Slab {
  Ring ring;
  double low = 0;
  double high = 0;
};

struct ModelSolid {
  Shape shape;
  // All of these lie a little inside the shape.
  std::vector<Slab> inner;
  // Together these hold the shape, and what a cut may add to a round one.
  std::vector<Slab> outer;
  // No slab reaches farther than `reach` from `centre`, as seen from above.
  Flat centre;
  double reach = 0;
};

// Of any form, and mostly reaching the height of `spot`. A `tidy` one has its sides on a lattice of
// quarters, so that they often lie on walls and on each other.
ModelSolid RandomSolid(Dice& dice, Spot spot, double size, bool tidy, UpAxis up);

// The part of a triangle that is inside a slab, as seen from above. It may be empty.
Ring PartInside(std::span<const Spot> triangle, const Slab& slab);

}  // namespace waypost::testing
