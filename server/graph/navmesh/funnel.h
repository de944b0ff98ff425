#pragma once

// String pulling: the shortest line, as seen from above, through a row of gates. It keeps the wedge
// that can be seen through all gates so far, and bends at one edge of it when the other crosses.
//
// Lee and Preparata, "Euclidean Shortest Paths in the Presence of Rectilinear Barriers", 1984.

#include <cstdint>
#include <span>
#include <vector>

#include "server/base/plane.h"
#include "server/graph/navmesh/patches/patched_mesh.h"

namespace waypost {

// As seen by one who passes it. The floor between two gates is convex.
struct Gate {
  Flat left;
  Flat right;
};

// For one who enters a polygon by this side of it.
inline Gate GateInto(const PatchedMesh& mesh, SideId entry) {
  return {mesh.start(entry), mesh.end(entry)};
}

struct GateBend {
  uint32_t gate = 0;
  Flat at;
};

// Gives the points of the line after the first, up to the last. The first and the last gate are
// points.
void PullString(std::span<const Gate> gates, std::vector<GateBend>& bends);

// Where the line from one place to another crosses a gate that it is known to pass.
Flat CrossingOf(const Gate& gate, Flat from, Flat to);

}  // namespace waypost
