#pragma once

// Straight walks, as seen from above, that stop at the first wall. They take no links.

#include <memory>

#include "server/base/plane.h"
#include "server/graph/grid/grid_view.h"
#include "server/graph/navmesh/mesh_view.h"
#include "server/search/spatial/probe.h"
#include "server/search/surface/ray.h"

namespace waypost {

struct RayProblem {
  Footing from;
  Spot to;
  double radius = 0;
  double height_tolerance = kInfinity;
};

// Sweeps a disc from the centre of an open cell. Like a smoothed path it overlaps no cell that the
// agent cannot use, and without a radius touches none. Its centre also keeps to open cells, so a
// path leads to wherever it ends.
std::unique_ptr<Probe> MakeRay(const GridView& view, const RayProblem& ray,
                               const Allowance& allowance);

// Crosses every open side that the line touches, so it has no choice to get wrong at a corner or
// along a side. It is blocked too if it ends more than `height_tolerance` above or below `to`.
std::unique_ptr<Probe> MakeRay(const MeshView& view, const RayProblem& ray,
                               const Allowance& allowance);

// Null for a kind that has no ground, which a query's check refuses.
template <typename AnyView>
std::unique_ptr<Probe> MakeRay(const AnyView& /*view*/, const RayProblem& /*ray*/,
                               const Allowance& /*allowance*/) {
  return nullptr;
}

}  // namespace waypost
