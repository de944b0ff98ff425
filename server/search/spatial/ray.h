#pragma once

// Straight walks, as seen from above, that stop at the first wall. They take no links.

#include <memory>

#include "server/graph/grid/grid_view.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/graph/plane.h"
#include "server/search/spatial/probe.h"

namespace waypost {

// Sweeps a disc from the centre of an open cell. Like a smoothed path it overlaps no cell that the
// agent cannot use, and without a radius touches none. Its centre also keeps to open cells, so a
// path leads to wherever it ends.
std::unique_ptr<Probe> MakeGridRay(const GridView& view, NodeId from, Flat to, double radius,
                                   const Allowance& allowance);

// Crosses every open side that the line touches, so it has no choice to get wrong at a corner or
// along a side. It is blocked too if it ends more than `height_tolerance` above or below `to`.
std::unique_ptr<Probe> MakeMeshRay(const MeshView& view, const Footing& from, const Spot& to,
                                   double height_tolerance, const Allowance& allowance);

// The part of a line from one place to another.
struct Ray {
  Ray(Flat from, Flat to) : start(from), length(Distance(from, to)) {
    if (length > 0) heading = {(to.x - from.x) / length, (to.y - from.y) / length};
  }

  Flat At(double distance) const { return start + heading * distance; }
  // How far ahead of the start a place is, and how far to the left of the line.
  double Ahead(Flat place) const { return Dot(heading, place - start); }
  double Aside(Flat place) const { return Cross(heading, place - start); }

  Flat start;
  double length;
  Flat heading{1, 0};
};

}  // namespace waypost
