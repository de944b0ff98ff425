#pragma once

// String pulling: the shortest line, as seen from above, through a row of gates. It keeps the wedge
// that can be seen through all gates so far, and bends at one edge of it when the other crosses.
//
// Lee and Preparata, "Euclidean Shortest Paths in the Presence of Rectilinear Barriers", 1984.

#include <span>
#include <vector>

#include "server/graph/plane.h"

namespace waypost {

// As seen by one who passes it. The floor between two gates is convex.
struct Gate {
  Spot left;
  Spot right;
};

struct Crossing {
  Spot spot;
  bool bends = false;
};

// Where the line crosses each gate. The first and the last gate are points.
std::vector<Crossing> PullString(std::span<const Gate> gates);

// Places closer than this to one near `at` are the same but for rounding.
inline double Hair(Flat at) { return 1e-11 * (1 + std::abs(at.x) + std::abs(at.y)); }

}  // namespace waypost
